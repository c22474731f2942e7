# SPDX-License-Identifier: GPL-2.0-only
# The user-space programs. The top-level Makefile calls this.

O ?= build
CFLAGS ?= -O3 -g
TOOL_CFLAGS = -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Werror -Wno-unused-parameter \
	-Wno-missing-field-initializers $(CPPFLAGS) $(CFLAGS)
objects = $(patsubst %.c,$(O)/obj/%.o,$(wildcard $(1)))

.PHONY: board selftests selftests_install
.DELETE_ON_ERROR:

board: $(O)/vboard $(O)/vboard-ctl $(O)/obj/init

$(O)/vboard: $(call objects,tools/vboard/host/*.c)
$(O)/vboard: LDLIBS = -lpng -ljpeg -lm
$(O)/vboard-ctl: $(call objects,tools/vboard/guest/ctl.c)
$(O)/obj/init: $(call objects,tools/vboard/guest/init.c tools/vboard/guest/relay.c)

$(O)/vboard $(O)/vboard-ctl $(O)/obj/init:
	@echo '  LD      $@'
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS)

# The harness and the newest IIO ioctls come from a kernel source tree.
KSRC ?= $(shell tools/scripts/kernel-source)
INSTALL_PATH ?= $(O)/kselftest_install
SELFTESTS := $(patsubst tools/testing/selftests/%.c,$(O)/selftests/%, \
	$(wildcard tools/testing/selftests/*_test.c))
BENCHMARKS := $(O)/benchmarks/throughput $(O)/benchmarks/realtime

selftests: $(SELFTESTS) $(BENCHMARKS)

$(O)/obj/tools/testing/%.o: CPPFLAGS += -isystem $(KSRC)/tools/testing/selftests \
	-idirafter $(KSRC)/include

$(SELFTESTS) $(BENCHMARKS): $(O)/%: $(O)/obj/tools/testing/%.o \
		$(call objects,tools/testing/selftests/lib/*.c)
	mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -liio -lm

selftests_install: selftests
	install -D -t '$(INSTALL_PATH)' $(SELFTESTS) tools/testing/selftests/run_kselftest.sh

$(O)/obj/%.o: %.c
	mkdir -p $(@D)
	$(CC) $(TOOL_CFLAGS) -MMD -MP -c -o $@ $<

-include $(shell find $(O)/obj -name '*.d' 2>/dev/null)
