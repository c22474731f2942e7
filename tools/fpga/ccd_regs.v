// SPDX-License-Identifier: GPL-2.0-only
// The registers, on AXI4-Lite. Every access is 32 bits wide. The manual has the map.
module ccd_regs #(
	parameter SHADING_DEPTH = 24576
) (
	input  wire        clk,
	input  wire        reset,

	input  wire [4:0]  write_index,
	input  wire        awvalid,
	input  wire [31:0] wdata,
	input  wire        wvalid,
	output reg         write_ready,
	output reg         bvalid,
	input  wire        bready,
	input  wire [4:0]  read_index,
	input  wire        arvalid,
	output reg         arready,
	output reg  [31:0] rdata,
	output reg         rvalid,
	input  wire        rready,

	output reg         run,
	output reg  [11:0] control,
	output reg  [6:0]  invert,
	output reg  [23:0] conversion,
	output reg  [31:0] samplers,
	output reg  [31:0] line,
	output reg  [31:0] frame,
	output reg  [31:0] clpob,
	output reg  [31:0] clpdm,
	output reg  [31:0] pblk,
	output reg  [19:0] frames,
	output reg  [27:0] block_last,
	output wire        shading_seek,
	output wire        shading_write,
	output reg         keep_offer,
	output reg         packets,
	output reg  [23:0] packet_last,
	output reg  [2:0]  mode,
	input  wire [31:0] overflows,
	input  wire [31:0] lost,
	input  wire [1:0]  status,
	input  wire [31:0] first_loss
);
	localparam [4:0]
		ID = 0, DEPTH = 1, RUN = 2, CONTROL = 3, INVERT = 4, CONVERSION = 5, SAMPLERS = 6,
		LINE = 7, FRAME = 8, CLPOB = 9, CLPDM = 10, PBLK = 11, FRAMES = 12, BLOCK = 13,
		SHADING_INDEX = 14, SHADING_VALUE = 15, OVERFLOWS = 16, LOST = 17, FEATURES = 18,
		STREAM = 19, STATUS = 20, FIRST_LOSS = 21, MODE = 22;

	assign shading_seek = write_ready && write_index == SHADING_INDEX;
	assign shading_write = write_ready && write_index == SHADING_VALUE;

	always @(posedge clk) begin
		write_ready <= awvalid && wvalid && !write_ready && !bvalid;
		bvalid <= write_ready || (bvalid && !bready);
		arready <= arvalid && !arready && !rvalid;
		rvalid <= arready || (rvalid && !rready);

		if (write_ready) begin
			case (write_index)
			RUN:        run <= wdata[0];
			CONTROL:    control <= wdata[11:0];
			INVERT:     invert <= wdata[6:0];
			CONVERSION: conversion <= wdata[23:0];
			SAMPLERS:   samplers <= wdata;
			LINE:       line <= wdata;
			FRAME:      frame <= wdata;
			CLPOB:      clpob <= wdata;
			CLPDM:      clpdm <= wdata;
			PBLK:       pblk <= wdata;
			FRAMES:     frames <= wdata[19:0];
			BLOCK:      block_last <= wdata[27:0];
			STREAM:     {keep_offer, packets, packet_last} <= {wdata[31:30], wdata[23:0]};
			MODE:       mode <= wdata[2:0];
			default:    ;
			endcase
		end

		if (arready) begin
			case (read_index)
			ID:         rdata <= 32'hccdafe01;
			DEPTH:      rdata <= SHADING_DEPTH;
			RUN:        rdata <= {31'd0, run};
			CONTROL:    rdata <= {20'd0, control};
			OVERFLOWS:  rdata <= overflows;
			LOST:       rdata <= lost;
			FEATURES:   rdata <= 3;
			STATUS:     rdata <= {30'd0, status};
			FIRST_LOSS: rdata <= first_loss;
			default:    rdata <= 0;
			endcase
		end

		if (reset) begin
			{write_ready, bvalid, arready, rvalid, run, control, invert, conversion} <= 0;
			{samplers, line, frame, clpob, clpdm, pblk, frames, block_last} <= 0;
			{keep_offer, packets, packet_last, mode} <= 0;
		end
	end
endmodule
