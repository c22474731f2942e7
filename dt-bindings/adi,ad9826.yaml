# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/iio/adc/adi,ad9826.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Analog Devices AD9826 and AD9822 imaging signal processors

maintainers:
  - ccd-afe maintainers <maintainers@ccd-afe.invalid>

description:
  Front ends with three inputs, each with a correlated double sampler, an offset
  DAC and a programmable gain amplifier, and one ADC of 16 or 14 bits. A sample
  leaves as two bytes, which the capture logic joins. The serial port works in
  SPI mode 0, with SLOAD as its chip select.

properties:
  compatible:
    enum:
      - adi,ad9822
      - adi,ad9826

  reg:
    maxItems: 1

  spi-max-frequency:
    maximum: 10000000

  spi-3wire:
    description:
      The controller can release SDATA and receive on it, which lets it read
      the registers back.

  # The bit order is fixed, so it says nothing about the board.
  spi-lsb-first: false

  clocks:
    maxItems: 1
    description: The conversion clock, on the ADCCLK pin.

  avdd-supply:
    description: The 5 V supply.

  drvdd-supply:
    description: Supply of the data output drivers, 3 V or 5 V.

  vref-supply:
    description:
      An external reference. Its voltage is that between CAPT and CAPB, and is
      half of the input span. If absent, the internal reference is used.

  oe-gpios:
    maxItems: 1
    description: The OEB pin, which is active low. If absent, it is tied low.

required:
  - compatible
  - reg
  - clocks
  - avdd-supply
  - drvdd-supply

allOf:
  - $ref: adi,ccd-afe-common.yaml#
  - $ref: /schemas/spi/spi-peripheral-props.yaml#

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        adc@0 {
            compatible = "adi,ad9826";
            reg = <0>;
            spi-max-frequency = <10000000>;
            clocks = <&pixel_clk>;
            dmas = <&pixel_dma 0>;
            dma-names = "rx";
            avdd-supply = <&analog_5v0>;
            drvdd-supply = <&digital_3v3>;
            oe-gpios = <&gpio 4 GPIO_ACTIVE_LOW>;
        };
    };
