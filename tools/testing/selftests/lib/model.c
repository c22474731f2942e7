// SPDX-License-Identifier: GPL-2.0-only
/* The virtual board's controls, and the register maps to hold its models against */

#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "../../../vboard/protocol.h"
#include "afe.h"

static int control(void)
{
	static int fd = -2;

	if (fd == -2)
		fd = open("/dev/vboard", O_RDWR | O_CLOEXEC);

	return fd;
}

bool on_virtual_board(void)
{
	return control() >= 0;
}

void await_probes(void)
{
	if (ioctl(control(), VBOARD_WAIT_FOR_PROBES))
		bail("waiting for the drivers: %m");
}

void fragment_memory(bool fragment)
{
	if (write_file("/sys/module/vboard/parameters/fragment", fragment ? "1" : "0"))
		bail("the board cannot fragment its memory");
}

bool dma_is_xilinx(void)
{
	return !access(fmt("/sys/bus/platform/drivers/xilinx-vdma/400%d0000.dma-controller",
			   afe.slot), F_OK);
}

bool dma_is_simple(void)
{
	return dma_is_xilinx() &&
	       access(fmt("/sys/bus/platform/devices/400%d0000.dma-controller/of_node/%s", afe.slot,
			  "xlnx,include-sg"), F_OK);
}

const char *model(const char *format, ...)
{
	char text[PATH_MAX];
	int len = sprintf(text, "slot%d ", afe.slot);
	va_list args;
	bool done;

	va_start(args, format);
	vsnprintf(text + len, sizeof(text) - len, format, args);
	va_end(args);

	done = write(control(), text, strlen(text)) > 0;
	len = read(control(), text, sizeof(text));
	text[len > 0 ? len - 1 : 0] = '\0';
	if (!done)
		bail("the board refuses: %s", text);

	return fmt("%s", text);
}

long model_number(const char *command)
{
	return atol(model("%s", command));
}

/* -1 where there is no register */
static void read_model(int regs[MAX_REGS])
{
	const char *text = model("regs");
	int address, value, len;

	memset(regs, -1, MAX_REGS * sizeof(*regs));
	for (; sscanf(text, "%d %x%n", &address, &value, &len) == 2; text += len)
		regs[address] = value;
}

unsigned int model_register(int address)
{
	int regs[MAX_REGS];

	read_model(regs);

	return regs[address];
}

/* The place of an attribute's value among words; "-" stands for a code with no name. */
static int code_of(const char *name, const char *words)
{
	char *list = strdupa(words);
	const char *value = get(name);

	for (int code = 0; list; code++)
		if (!strcmp(strsep(&list, " "), value))
			return code;

	bail("%s reads %s, which is none of: %s", name, value, words);
}

static int flag(const char *name)
{
	return code_of(name, "0 1");
}

static const struct mode *present_mode(void)
{
	const char *name = get(in(0, "mode"));

	for_each_mode(mode, afe.sheet)
		if (!strcmp(mode->name, name))
			return mode;

	bail("the datasheet has no mode %s", name);
}

static int gain_code(const struct mode *mode, int channel)
{
	return nearest_code(mode, get_number(in(channel, "hardwaregain"))) << mode->shift;
}

static int power_code(void)
{
	int code = code_of("idle_mode", "normal fast_recovery standby shutdown");

	if (!strcmp(model("state"), "capturing") ||
	    (code == 2 && afe_has_property("standby-gpios")))
		return 0;

	return code;
}

static void ad9803_map(int *regs)
{
	const struct mode *mode = present_mode();
	bool internal_gain = has("in_voltage0_hardwaregain");
	int d = power_code() ?: get_number("in_voltage0_sampling_frequency") > 18e6;
	int b = flag("output_en") ? code_of("in_voltage0_test_pattern", "off 0x155 0x2aa") : 3;

	regs[1] = code_of("in_voltage0_clamp_level", "32 48 64 16") | d << 2 |
		  afe_has_property("adi,clamp-pulses-active-high") << 4 |
		  afe_has_property("adi,sample-clocks-active-high") << 5 |
		  b << 6 | mode->select << 8;
	regs[2] = internal_gain ? gain_code(mode, 0) : (int)cached_register(2);
	regs[3] = get_number("out_voltage0_raw");
	regs[4] = get_number("out_voltage1_raw");
	regs[7] = code_of("out_voltage_powerdown", "1 0") |
		  (internal_gain && !strcmp(afe.sheet->name, "ad9803")) << 2 |
		  !flag("in_voltage0_even_odd_correction_en") << 3;
}

static void ad9843a_map(int *regs)
{
	const struct mode *mode = present_mode();

	regs[0] = mode->select | power_code() << 2 | !flag("in_voltage0_clamp_en") << 5 | BIT(7);
	regs[1] = gain_code(mode, 0);
	regs[2] = 4 * get_number("in_voltage0_clamp_level");
	regs[3] = BIT(3) | afe_has_property("adi,sample-clocks-active-high") << 4 |
		  afe_has_property("adi,clamp-pulses-active-high") << 5 |
		  afe_has_property("adi,dataclk-falling-edge") << 6 |
		  (!flag("output_en") && !afe_has_property("three-state-gpios")) << 9;
	regs[4] = nearest_code(&ad9843a_cds, get_number("in_voltage0_cds_gain")) & 63;
}

/* The colour pointer and the single-channel bit are those of the last capture. */
static void ad9807_map(int *regs)
{
	int mode = code_of("in_voltage_mode", "sha cds bayer");

	regs[0] = code_of("in_voltage_shading_gain_max", "1 8 4 - 2") |
		  code_of("in_voltage_shading_offset_bits", "0 10 9 - 8") << 3 |
		  (cached_register(0) & 0xc0);
	regs[1] = (mode != 0) | (cached_register(1) & BIT(1)) |
		  4 << code_of("in_voltage_input_span", "4000 2000 3000") |
		  (mode ? code_of("in_voltage_clamp_mode", "line pixel none") : 2) << 6;
	regs[7] = mode == 2;

	for (int colour = 0; colour < 3; colour++, regs += 8) {
		regs[2] = gain_code(afe.sheet->modes, colour);
		regs[3] = (int)get_number(in(colour, "calibbias_odd")) & 0xff;
		regs[4] = (int)get_number(in(colour, "calibbias_even")) & 0xff;
		regs[5] = lrint((get_number(in(colour, "calibbias")) * 100 / 255 + 80) * 255 / 100);
	}
}

/* The three-channel bit and the selection are those of the last capture. */
static void ad9826_map(int *regs)
{
	bool external = afe_has_property("vref-supply");
	bool wide = external ? afe.sheet->bits == 16 : get_number("in_voltage_input_span") == 4000;

	regs[0] = wide << 7 | !external << 6 | (cached_register(0) & BIT(5)) |
		  code_of("in_voltage_mode", "sha cds") << 4 |
		  code_of("in_voltage_clamp_bias", "3000 4000") << 3 | !!power_code() << 2;
	regs[1] = BIT(7) | (cached_register(1) & 0x70);

	for (int colour = 0; colour < 3; colour++) {
		int bias = get_number(in(colour, "calibbias"));

		regs[2 + colour] = gain_code(afe.sheet->modes, colour);
		regs[5 + colour] = (bias < 0) << 8 | abs(bias);
	}
}

const char *register_mismatch(void)
{
	static void (* const maps[])(int *regs) = {
		[FAMILY_AD9803] = ad9803_map,
		[FAMILY_AD9843A] = ad9843a_map,
		[FAMILY_AD9807] = ad9807_map,
		[FAMILY_AD9826] = ad9826_map,
	};
	int chip[MAX_REGS], wanted[MAX_REGS];

	read_model(chip);
	memset(wanted, -1, sizeof(wanted));
	maps[afe.sheet->family](wanted);

	for (int i = 0; i < MAX_REGS; i++) {
		int cached = chip[i] < 0 ? -1 : (int)cached_register(i);

		if (chip[i] != wanted[i] || chip[i] != cached)
			return fmt("register %d: chip %#x, cache %#x, attributes %#x", i, chip[i],
				   cached, wanted[i]);
	}

	return NULL;
}
