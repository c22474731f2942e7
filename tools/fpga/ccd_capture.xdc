# SPDX-License-Identifier: GPL-2.0-only
# Timing constraints for Vivado. UNTESTED: no one has run them through it.
#
# They expect the core's pins as ports of the top level, under their own names, and aclk on the
# Zynq's FCLK1. Add a PACKAGE_PIN and an IOSTANDARD for each port that your board uses.

set aclk [get_clocks clk_fpga_1]

set ccd_outputs {adcclk shp_cdsclk1 shd_cdsclk2 clpob clpdm pblk strtln gain* offset*}
set ccd_sensor {pixel_start line_sync frame_sync sensor_pins* sensor_clocks* shutter}
set ccd_data {data*}
set ccd_async {line_sync_in frame_sync_in trigger}

# Each of these comes from a register, or goes to one. In the I/O cells their delays are alike.
set_property IOB TRUE [get_ports -quiet "$ccd_outputs $ccd_sensor $ccd_data"]

# Only the skew between the outputs matters to the chip, and the round trip to the core. The trip
# is the two delays below, the board's traces and the chip's output delay; timing_pickup covers it.
set_max_delay -datapath_only -from $aclk -to [get_ports -quiet "$ccd_outputs $ccd_sensor"] 5
set_max_delay -datapath_only -from [get_ports -quiet $ccd_data] -to $aclk 3

# These pass two registers marked ASYNC_REG before any logic sees them.
set_false_path -from [get_ports -quiet $ccd_async]
