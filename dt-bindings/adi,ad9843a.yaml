# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/iio/adc/adi,ad9843a.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Analog Devices AD9843A CCD signal processor

maintainers:
  - ccd-afe maintainers <maintainers@ccd-afe.invalid>

description:
  A front end for area CCDs, with a correlated double sampler, a variable gain
  amplifier, a black level clamp, two auxiliary inputs and a 10-bit 20 MSPS ADC.
  The serial port works in SPI mode 0, with SL as its chip select.

properties:
  compatible:
    const: adi,ad9843a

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
    description: The conversion clock, on the DATACLK pin.

  avdd1-supply:
    description: Analog supply on pin 27.

  avdd2-supply:
    description: Analog supply on pin 33.

  drvdd-supply:
    description: Supply of the data output drivers.

  dvdd1-supply:
    description: Digital supply on pin 17.

  dvdd2-supply:
    description: Digital supply on pin 40.

  standby-gpios:
    maxItems: 1
    description: The STBY pin, which is active high.

  three-state-gpios:
    maxItems: 1
    description:
      The THREE-STATE pin, which is active high and floats the data outputs.

  adi,clamp-pulses-active-high:
    type: boolean
    description: The board drives the clamp inputs active high, not active low.

  adi,dataclk-falling-edge:
    type: boolean
    description:
      The board's timing needs the data outputs to follow the falling edge of
      DATACLK, not the rising one.

  adi,sample-clocks-active-high:
    type: boolean
    description: The board drives SHP and SHD active high, not active low.

required:
  - compatible
  - reg
  - clocks
  - avdd1-supply
  - avdd2-supply
  - drvdd-supply
  - dvdd1-supply
  - dvdd2-supply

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
            compatible = "adi,ad9843a";
            reg = <0>;
            spi-max-frequency = <10000000>;
            spi-3wire;
            clocks = <&pixel_clk>;
            dmas = <&pixel_dma 0>;
            dma-names = "rx";
            avdd1-supply = <&analog_3v0>;
            avdd2-supply = <&analog_3v0>;
            drvdd-supply = <&digital_3v0>;
            dvdd1-supply = <&digital_3v0>;
            dvdd2-supply = <&digital_3v0>;
            standby-gpios = <&gpio 4 GPIO_ACTIVE_HIGH>;
            three-state-gpios = <&gpio 5 GPIO_ACTIVE_HIGH>;
            adi,dataclk-falling-edge;
        };
    };
