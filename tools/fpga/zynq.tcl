# SPDX-License-Identifier: GPL-2.0-only
# A block design for a Zynq-7000, with the capture core and Xilinx's AXI DMA, as the overlay
# zynq-ad9806-core-xilinx-dma.dtso expects them. UNTESTED: no one has run it through Vivado.
#
# In an open project for your board:  source tools/fpga/zynq.tcl

set here [file dirname [file normalize [info script]]]
add_files [glob -nocomplain -directory $here *.v]
add_files -fileset constrs_1 [file join $here ccd_capture.xdc]
set_property USED_IN_SYNTHESIS false [get_files ccd_capture.xdc]
update_compile_order -fileset sources_1
create_bd_design camera

set ps [create_bd_cell -type ip -vlnv xilinx.com:ip:processing_system7 ps]
apply_bd_automation -rule xilinx.com:bd_rule:processing_system7 \
	-config {make_external "FIXED_IO, DDR" apply_board_preset 1} $ps
set_property -dict {
	CONFIG.PCW_USE_S_AXI_HP0 1
	CONFIG.PCW_USE_FABRIC_INTERRUPT 1
	CONFIG.PCW_IRQ_F2P_INTR 1
	CONFIG.PCW_EN_CLK1_PORT 1
	CONFIG.PCW_FPGA0_PERIPHERAL_FREQMHZ 100
	CONFIG.PCW_FPGA1_PERIPHERAL_FREQMHZ 100
	CONFIG.PCW_SPI0_PERIPHERAL_ENABLE 1
	CONFIG.PCW_GPIO_EMIO_GPIO_ENABLE 1
	CONFIG.PCW_GPIO_EMIO_GPIO_IO 2
} $ps

# This controller starts each transfer from an interrupt, so the FIFO is a deep one.
set core [create_bd_cell -type module -reference ccd_capture core]
set_property CONFIG.FIFO_BITS 14 $core
# Give this your sensor's ccd-afe,rest-pins, so that they hold before the driver has come.
set_property CONFIG.SENSOR_REST 0 $core

set dma [create_bd_cell -type ip -vlnv xilinx.com:ip:axi_dma dma]
set_property -dict {
	CONFIG.c_include_mm2s 0
	CONFIG.c_include_sg 0
	CONFIG.c_sg_length_width 23
	CONFIG.c_m_axi_s2mm_data_width 64
} $dma

# FCLK1 is aclk, which sampling_frequency changes. All else runs on FCLK0.
set crossing [create_bd_cell -type ip -vlnv xilinx.com:ip:axis_clock_converter crossing]
connect_bd_intf_net [get_bd_intf_pins core/m_axis] [get_bd_intf_pins crossing/S_AXIS]
connect_bd_intf_net [get_bd_intf_pins crossing/M_AXIS] [get_bd_intf_pins dma/S_AXIS_S2MM]
connect_bd_net [get_bd_pins dma/s2mm_introut] [get_bd_pins ps/IRQ_F2P]

foreach {master slave clock} {
	/ps/M_AXI_GP0 dma/S_AXI_LITE /ps/FCLK_CLK0
	/ps/M_AXI_GP0 core/s_axi /ps/FCLK_CLK1
	/dma/M_AXI_S2MM ps/S_AXI_HP0 /ps/FCLK_CLK0
} {
	apply_bd_automation -rule xilinx.com:bd_rule:axi4 -config [list Master $master \
		Clk_master /ps/FCLK_CLK0 Clk_xbar /ps/FCLK_CLK0 Clk_slave $clock] \
		[get_bd_intf_pins $slave]
}
foreach {ours theirs} {
	s_axis_aclk core/aclk s_axis_aresetn core/aresetn
	m_axis_aclk dma/s_axi_lite_aclk m_axis_aresetn dma/axi_resetn
} {
	connect_bd_net [get_bd_pins crossing/$ours] [get_bd_pins $theirs]
}

assign_bd_address -force -offset 0x43c00000 -range 4K [get_bd_addr_segs core/s_axi/*]
assign_bd_address -force -offset 0x40400000 -range 64K [get_bd_addr_segs dma/S_AXI_LITE/*]

# Leave out what your board does not use, and tie such inputs low.
set pins {data adcclk shp_cdsclk1 shd_cdsclk2 clpob clpdm pblk sensor_pins sensor_clocks shutter trigger}
foreach pin $pins {
	make_bd_pins_external -name $pin [get_bd_pins core/$pin]
}
make_bd_intf_pins_external [get_bd_intf_pins ps/SPI_0] [get_bd_intf_pins ps/GPIO_0]

validate_bd_design
save_bd_design
