# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/iio/adc/ccd-afe,capture-core.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Reference capture core for CCD front ends

maintainers:
  - ccd-afe maintainers <maintainers@ccd-afe.invalid>

description:
  FPGA logic that makes the clocks and clamp pulses of one CCD front end, and
  passes its samples to a DMA controller. The chip's node names this one in
  both clocks and io-backends. The properties describe the sensor and the delays
  of the board.

properties:
  compatible:
    const: ccd-afe,capture-core

  reg:
    maxItems: 1

  clocks:
    minItems: 1
    items:
      - description: aclk, which runs the whole core.
      - description:
          The clock of the interconnect between the CPU and the core, if that
          is another. The first access would stall the CPU while it is off.

  clock-names:
    minItems: 1
    items:
      - const: aclk
      - const: bus

  '#clock-cells':
    const: 0

  '#io-backend-cells':
    const: 0

  dmas:
    maxItems: 1

  dma-names:
    const: rx

  ccd-afe,ticks-per-conversion:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 8
    maximum: 64
    default: 8
    description:
      Periods of aclk in one of the chip's clock. The default edges suit a
      multiple of 8.

  ccd-afe,width:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 16384
    description:
      Pixels in a line, with its dummy, black and trailing columns.

  ccd-afe,height:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 32768
    description:
      Lines in a frame.

  ccd-afe,blank-columns:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 2
    maximum: 32767
    default: 48
    description:
      The pause after a line, in pixels.

  ccd-afe,blank-lines:
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 32767
    default: 0
    description:
      The pause after a frame, in lines.

  ccd-afe,adcclk-high:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 3
    maximum: 61
    description:
      Ticks from the active edge of the chip's clock to its other edge. The
      default is half of a conversion.

  ccd-afe,max-clock-hz:
    description: The fastest aclk at which the design meets its timing.

  ccd-afe,frame-restart:
    type: boolean
    description:
      The sensor needs no whole frame to expose, as a line sensor does not, so a
      capture may start a frame at the next line.

  ccd-afe,external-sync:
    type: boolean
    description: Lines and frames start at the core's sync inputs.

  ccd-afe,sync-active-low:
    type: boolean
    description: The sync inputs and outputs are active low.

patternProperties:
  '^ccd-afe,(dummy|black|trailing)-columns$':
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 16384
    default: 0
    description:
      Pixels of a line that are no part of the picture. Dummies come first,
      then shielded ones.

  '^ccd-afe,(reference|video)-(start|end)$':
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 64
    description:
      The edges of the two sampling pulses, in ticks from the start of a
      pixel. The defaults are the chip's.

  '^ccd-afe,(clpob|clpdm|pblk)-start$':
    $ref: /schemas/types.yaml#/definitions/int32
    minimum: -32767
    maximum: 16384
    description:
      Where that pulse starts, in pixels from a line's first. By default CLPOB
      covers the black columns, if the chip can do with so few; otherwise it
      lies in the pause before the line, as CLPDM does.

  '^ccd-afe,(clpob|clpdm|pblk)-length$':
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 32767
    description:
      Its length in pixels. In the pause the clamps last 20 by default. PBLK
      lasts 0, which is no pulse.

required:
  - compatible
  - reg
  - clocks
  - '#clock-cells'
  - '#io-backend-cells'
  - dmas
  - dma-names
  - ccd-afe,width
  - ccd-afe,height

if:
  properties:
    clocks:
      minItems: 2
then:
  required:
    - clock-names

additionalProperties: false

examples:
  - |
    capture@43c00000 {
        compatible = "ccd-afe,capture-core";
        reg = <0x43c00000 0x1000>;
        clocks = <&fabric_clk>;
        #clock-cells = <0>;
        #io-backend-cells = <0>;
        dmas = <&pixel_dma 0>;
        dma-names = "rx";
        ccd-afe,width = <692>;
        ccd-afe,height = <494>;
        ccd-afe,black-columns = <24>;
        ccd-afe,clpdm-start = <(-30)>;
        ccd-afe,clpob-start = <2>;
    };
