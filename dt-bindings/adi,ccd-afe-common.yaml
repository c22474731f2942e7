# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/iio/adc/adi,ccd-afe-common.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Common properties of Analog Devices CCD signal processors

maintainers:
  - ccd-afe maintainers <maintainers@ccd-afe.invalid>

description: |
  These chips put one sample on a parallel bus for each cycle of their
  conversion clock. Other logic, usually in an FPGA, generates the timing of
  the sensor and carries the samples to memory:

    sensor --> chip --> capture logic --> DMA controller --> memory

  Capture logic that has no registers needs no node, and the chip's node names
  the DMA channel. Otherwise the logic is an IIO backend and has the channel
  itself. With neither, the samples go to something that the host does not see.

properties:
  dmas:
    maxItems: 1
    description:
      The channel that receives the samples, each right-aligned in a
      little-endian 16-bit word.

  dma-names:
    const: rx

  io-backends:
    maxItems: 1

  label:
    description: Tells this chip from others on the board.

  adi,dma-flow-control:
    type: boolean
    description:
      The capture logic holds the timing of the sensor while the DMA controller
      has no room, so that an idle channel loses no sample. If absent, samples
      keep coming, and those that find no room are lost.

  overflow-gpios:
    maxItems: 1
    description:
      A flag of the capture logic that becomes active when it drops a sample,
      and stays so until the next capture starts. With it, a pause of the DMA
      that the logic's FIFO has covered does not count as a loss. The line must
      be readable without sleeping. The reference capture core needs none.

dependencies:
  dma-names: [ dmas ]
  dmas: [ dma-names ]

allOf:
  - if:
      anyOf:
        - required:
            - adi,dma-flow-control
        - required:
            - overflow-gpios
    then:
      anyOf:
        - required:
            - dmas
        - required:
            - io-backends

  - if:
      required:
        - dmas
    then:
      properties:
        io-backends: false

additionalProperties: true
