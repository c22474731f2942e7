# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/iio/adc/adi,ad9803.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Analog Devices AD9803 and AD9806 CCD signal processors

maintainers:
  - ccd-afe maintainers <maintainers@ccd-afe.invalid>

description:
  Front ends for area CCDs, with a correlated double sampler, a programmable
  gain amplifier, a black level clamp, a 10-bit 18 MSPS ADC and two 8-bit DACs.
  The serial port works in SPI mode 0, with SL as its chip select.

properties:
  compatible:
    enum:
      - adi,ad9803
      - adi,ad9806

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

  acvdd-supply:
    description: Analog supply on pin 33.

  advdd-supply:
    description: Analog supply on pin 43.

  drvdd-supply:
    description: Supply of the data output drivers.

  dvdd-supply:
    description: Digital supply.

  standby-gpios:
    maxItems: 1
    description: The STBY pin, which is active high.

  adi,clamp-pulses-active-high:
    type: boolean
    description: The board drives the clamp inputs active high, not active low.

  adi,external-gain-control:
    type: boolean
    description:
      The voltages on PGACONT1, PGACONT2 and AUXCONT set the gain, in place of
      the gain register.

  adi,sample-clocks-active-high:
    type: boolean
    description: The board drives SHP and SHD active high, not active low.

required:
  - compatible
  - reg
  - clocks
  - acvdd-supply
  - advdd-supply
  - drvdd-supply
  - dvdd-supply

allOf:
  - $ref: adi,ccd-afe-common.yaml#
  - $ref: /schemas/spi/spi-peripheral-props.yaml#
  - if:
      properties:
        compatible:
          contains:
            const: adi,ad9806
    then:
      properties:
        adi,external-gain-control: false

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        adc@0 {
            compatible = "adi,ad9803";
            reg = <0>;
            spi-max-frequency = <10000000>;
            clocks = <&pixel_clk>;
            dmas = <&pixel_dma 0>;
            dma-names = "rx";
            acvdd-supply = <&analog_3v0>;
            advdd-supply = <&analog_3v0>;
            drvdd-supply = <&digital_3v0>;
            dvdd-supply = <&digital_3v0>;
            standby-gpios = <&gpio 4 GPIO_ACTIVE_HIGH>;
        };
    };
