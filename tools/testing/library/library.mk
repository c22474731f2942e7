# SPDX-License-Identifier: GPL-2.0-only
# Builds the library's tests as $(O)/library/KIND/NAME_test. The kinds "address" and "thread" hold
# the library's sources under that sanitizer, and "plain" uses the shared library as it is shipped.

O ?= build
KSRC ?= $(shell tools/scripts/kernel-source)
HERE := tools/testing/library
SOURCES := $(wildcard tools/libccd-afe/*.c tools/libccd-afe/*/*.c tools/plot/*.c)
FLAGS := -std=gnu11 -D_GNU_SOURCE -O1 -g1 -Wall -Wextra -Werror -Wno-unused-parameter \
	-Wno-missing-field-initializers -fvisibility=hidden -iquote tools/libccd-afe $(CPPFLAGS)
TEST_FLAGS := -O0 -Wno-sign-compare -isystem $(KSRC)/tools/testing/selftests
LIBS := -liio -lpng -lz -ltiff -llcms2 -lcfitsio -lm -pthread
ALLOCATORS := $(shell sed -n 's/.*__wrap_\([a-z_]*\).*/\1/p' $(HERE)/lib/allocations.h)

address := -fsanitize=address,undefined,float-cast-overflow -fno-omit-frame-pointer
thread := -fsanitize=thread
objects = $(patsubst %.c,$(O)/obj/$(1)/%.o,$(2))

.DELETE_ON_ERROR:
.SECONDARY:

define kind
$(O)/obj/$(1)/%.o: %.c $(HERE)/library.mk
	mkdir -p $$(@D)
	gcc $(FLAGS) $($(1)) $$(if $$(filter $(HERE)/%,$$<),$(TEST_FLAGS)) -MMD -MP -c -o $$@ $$<

# As in the shared library, the tests see only the header's names.
$(O)/obj/$(1)/library.o: $(call objects,$(1),$(SOURCES))
	ld -r -o $$@ $$^
	objcopy --localize-hidden $$@

$(O)/library/$(1)/%: $(O)/obj/$(1)/$(HERE)/%.o $(call objects,$(1),$(wildcard $(HERE)/lib/*.c)) $(2)
	mkdir -p $$(@D)
	gcc $($(1)) $(LDFLAGS) $$(WRAP) -o $$@ $$^ $(3)

-include $(shell find $(O)/obj/$(1) -name '*.d' 2>/dev/null)
endef

$(eval $(call kind,address,$(O)/obj/address/library.o,$(LIBS)))
$(eval $(call kind,thread,$(O)/obj/thread/library.o,$(LIBS)))
$(eval $(call kind,plain,$(O)/libccd-afe.so,-lm -pthread -Xlinker -rpath='$$$$ORIGIN/../..'))

$(O)/library/%allocation_test: WRAP = $(ALLOCATORS:%=-Wl,--wrap=%)
