// SPDX-License-Identifier: GPL-2.0-only
/* The guest's memory and its interrupt lines, as the host reaches them */

#include <errno.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include "runner/guest.h"

static char *memory;
static uint64_t memory_size;
static uint32_t irq_edges;
static int irq_fd = -1;

int guest_map_memory(int fd)
{
	struct stat status;

	if (fstat(fd, &status))
		return -errno;

	memory = mmap(NULL, status.st_size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (memory == MAP_FAILED)
		return -errno;
	memory_size = status.st_size;

	return 0;
}

bool guest_has_booted(void)
{
	return memory_size;
}

void *guest_memory(uint64_t address, uint64_t size)
{
	if (address > memory_size || size > memory_size - address)
		die("DMA to 0x%llx, outside the guest's memory", (unsigned long long)address);

	return memory + address;
}

void connect_irqs(int fd)
{
	irq_fd = fd;
}

void raise_irq(unsigned int line)
{
	if (!irq_edges)
		send(irq_fd, "", 1, 0);
	irq_edges |= BIT(line);
}

uint32_t pending_irqs(void)
{
	return irq_edges;
}

uint32_t take_irqs(void)
{
	uint32_t edges = irq_edges;

	irq_edges = 0;

	return edges;
}
