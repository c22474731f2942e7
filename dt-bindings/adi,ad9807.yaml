# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/iio/adc/adi,ad9807.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Analog Devices AD9807 and AD9805 CCD and CIS signal processors

maintainers:
  - ccd-afe maintainers <maintainers@ccd-afe.invalid>

description:
  Front ends for color scanners. Three channels, each with a correlated double
  sampler and a programmable gain amplifier, share a 6 MSPS ADC of 12 bits
  (AD9807) or 10 bits (AD9805). The registers are behind a parallel port, wired
  to GPIOs, whose data pins also carry samples while OEB is low.

properties:
  compatible:
    enum:
      - adi,ad9805
      - adi,ad9807

  clocks:
    maxItems: 1
    description: The conversion clock, on the ADCCLK pin.

  avdd-supply:
    description: Analog supply.

  drvdd-supply:
    description: Supply of the data output drivers.

  dvdd-supply:
    description: Digital supply.

  vref-supply:
    description:
      An external reference on the VREF pin. The input span is twice its
      voltage. If absent, the internal reference is used.

  address-gpios:
    minItems: 3
    maxItems: 3
    description: The pins A0 to A2, in that order.

  data-gpios:
    minItems: 8
    maxItems: 8
    description:
      The pins MPU<0> to MPU<7>, in that order. The lines must be able to turn
      into inputs, because the chip drives these pins too.

  cs-gpios:
    maxItems: 1
    description: The chip select pin CSB. Declare it GPIO_ACTIVE_LOW.

  oe-gpios:
    maxItems: 1
    description: The output enable pin OEB. Declare it GPIO_ACTIVE_LOW.

  rd-gpios:
    maxItems: 1
    description:
      The read strobe pin RDB. Declare it GPIO_ACTIVE_LOW. If absent, RDB is
      tied high and the registers cannot be read back.

  wr-gpios:
    maxItems: 1
    description: The write strobe pin WRB. Declare it GPIO_ACTIVE_LOW.

required:
  - compatible
  - clocks
  - avdd-supply
  - drvdd-supply
  - dvdd-supply
  - address-gpios
  - data-gpios
  - cs-gpios
  - oe-gpios
  - wr-gpios

allOf:
  - $ref: adi,ccd-afe-common.yaml#

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    adc {
        compatible = "adi,ad9807";
        clocks = <&pixel_clk>;
        dmas = <&pixel_dma 0>;
        dma-names = "rx";
        avdd-supply = <&analog_5v0>;
        drvdd-supply = <&digital_5v0>;
        dvdd-supply = <&digital_5v0>;
        data-gpios = <&gpio 0 GPIO_ACTIVE_HIGH>, <&gpio 1 GPIO_ACTIVE_HIGH>,
                     <&gpio 2 GPIO_ACTIVE_HIGH>, <&gpio 3 GPIO_ACTIVE_HIGH>,
                     <&gpio 4 GPIO_ACTIVE_HIGH>, <&gpio 5 GPIO_ACTIVE_HIGH>,
                     <&gpio 6 GPIO_ACTIVE_HIGH>, <&gpio 7 GPIO_ACTIVE_HIGH>;
        address-gpios = <&gpio 8 GPIO_ACTIVE_HIGH>, <&gpio 9 GPIO_ACTIVE_HIGH>,
                        <&gpio 10 GPIO_ACTIVE_HIGH>;
        cs-gpios = <&gpio 11 GPIO_ACTIVE_LOW>;
        wr-gpios = <&gpio 12 GPIO_ACTIVE_LOW>;
        oe-gpios = <&gpio 13 GPIO_ACTIVE_LOW>;
        rd-gpios = <&gpio 14 GPIO_ACTIVE_LOW>;
        adi,dma-flow-control;
    };
