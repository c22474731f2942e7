// SPDX-License-Identifier: GPL-2.0-only
/*
 * A controller with the AXI DMAC's registers, simulated cycle by cycle in a shared library:
 * see dma-plugin.h. Its clock follows the board's time. Words and register accesses get the
 * cycles that they need on top of that, so the controller is never too slow for the source.
 */

#include <dlfcn.h>
#include <string.h>

#include "blocks/dma-plugin.h"
#include "blocks/dma.h"

/* The logic in front starts when the first transfer is ready, and stops with the controller. */
enum { CONTROL = 0x400, SUBMIT = 0x408 };

#define CONTROL_ENABLE	BIT(0)

#define CYCLE_NS	10
/* The board looks at the controller again after this many words or cycles. */
#define STEP		64

struct loaded {
	const struct dma_wiring *wiring;
	const struct vboard_dma_plugin *plugin;
	struct vboard_dma_memory memory;
	void *core;
	int64_t now;
	/* Cycles since the last word, register access or memory access */
	unsigned int quiet;
	bool enabled, submitted;
};

static void read_memory(void *context, uint64_t address, void *data, size_t size)
{
	struct loaded *dma = context;

	memcpy(data, dma->wiring->memory(address, size), size);
	dma->quiet = 0;
}

static void write_memory(void *context, uint64_t address, const void *data, size_t size)
{
	struct loaded *dma = context;

	memcpy(dma->wiring->memory(address, size), data, size);
	dma->quiet = 0;
}

static bool is_busy(const struct loaded *dma)
{
	return dma->quiet < VBOARD_DMA_QUIET_CYCLES;
}

static void tick(struct loaded *dma, const uint16_t *word)
{
	dma->quiet = word ? 0 : dma->quiet + 1;
	dma->plugin->tick(dma->core, word);
}

static void update_wires(struct loaded *dma)
{
	wire_set(&dma->wiring->irq, dma->plugin->irq(dma->core));
	if (!dma->submitted || dma->plugin->ready(dma->core))
		wire_set(&dma->wiring->active, dma->submitted);
}

static int64_t loaded_advance(void *state, int64_t now)
{
	struct loaded *dma = state;

	for (; is_busy(dma) && dma->now + CYCLE_NS <= now; dma->now += CYCLE_NS)
		tick(dma, NULL);
	update_wires(dma);
	if (is_busy(dma))
		return dma->now + STEP * CYCLE_NS;

	dma->now = now;

	return NEVER;
}

static size_t loaded_room(void *state)
{
	struct loaded *dma = state;

	return dma->plugin->ready(dma->core) ? STEP : 0;
}

static size_t loaded_push(void *state, const uint16_t *words, size_t count, bool last)
{
	struct loaded *dma = state;
	size_t taken = 0;

	while (taken < count && loaded_room(dma)) {
		tick(dma, &words[taken++]);
		while (!loaded_room(dma) && is_busy(dma))
			tick(dma, NULL);
	}
	update_wires(dma);

	return taken;
}

static uint32_t loaded_read(void *state, unsigned int reg)
{
	struct loaded *dma = state;
	uint32_t value = dma->plugin->read(dma->core, reg);

	dma->quiet = 0;
	update_wires(dma);

	return value;
}

static void loaded_write(void *state, unsigned int reg, uint32_t value)
{
	struct loaded *dma = state;

	dma->plugin->write(dma->core, reg, value);
	dma->quiet = 0;
	if (reg == CONTROL)
		dma->enabled = value & CONTROL_ENABLE;
	dma->submitted = dma->enabled && (dma->submitted || (reg == SUBMIT && value & 1));
	update_wires(dma);
}

static const struct vboard_dma_plugin *load(const char *path)
{
	/* Without a slash, dlopen() would search the system's directories. */
	void *handle = dlopen(strchr(path, '/') ? path : text("./%s", path), RTLD_NOW);
	const struct vboard_dma_plugin *plugin = handle ? dlsym(handle, "vboard_dma_plugin") : NULL;

	if (!plugin)
		die("--dma-library: %s", dlerror());
	if (plugin->version != VBOARD_DMA_PLUGIN_VERSION)
		die("--dma-library: %s is for version %u of dma-plugin.h, not %u", path,
		    plugin->version, VBOARD_DMA_PLUGIN_VERSION);
	if (!plugin->create || !plugin->read || !plugin->write || !plugin->ready ||
	    !plugin->tick || !plugin->irq)
		die("--dma-library: %s leaves out a function of dma-plugin.h", path);

	return plugin;
}

static void *loaded_create(const struct dma_wiring *wiring)
{
	struct loaded *dma = allocate(sizeof(*dma));

	dma->wiring = wiring;
	dma->plugin = load(wiring->library);
	dma->memory = (struct vboard_dma_memory){ dma, read_memory, write_memory };
	dma->quiet = VBOARD_DMA_QUIET_CYCLES;
	dma->core = dma->plugin->create(&dma->memory);
	if (!dma->core)
		die("--dma-library: %s could not create a controller", wiring->library);

	return dma;
}

static void loaded_describe(void *state, struct tree *tree, const struct dma_node *node)
{
	axi_dmac.describe(NULL, tree, node);
}

const struct dma_kind dma_library = {
	.name = "dma-library",
	.create = loaded_create,
	.describe = loaded_describe,
	.read = loaded_read,
	.write = loaded_write,
	.advance = loaded_advance,
	.room = loaded_room,
	.push = loaded_push,
};
