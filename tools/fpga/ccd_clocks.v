// SPDX-License-Identifier: GPL-2.0-only
// Divides the clock into conversions and pixels, and makes the chip's clocks and pulses.
module ccd_clocks (
	input  wire        clk,
	input  wire        run,
	// The conversions in a pixel, less one
	input  wire [1:0]  last_channel,
	// {last tick, fall, rise} of ADCCLK within a conversion
	input  wire [23:0] conversion,
	// {stop, start} of the video sampler and of the reference sampler within a pixel
	input  wire [31:0] samplers,
	// {stop, start} within a line
	input  wire [31:0] clpob_window,
	input  wire [31:0] clpdm_window,
	input  wire [31:0] pblk_window,
	input  wire [6:0]  invert,
	input  wire [15:0] x,
	input  wire        in_picture,
	input  wire        first_line,

	// ADCCLK's pin changes with the clock edge that ends these ticks.
	output reg         rises,
	output reg         falls,
	output reg         conversion_ends,
	output wire        last_conversion,
	output wire        pixel_ends,
	// {pixel_start, frame_sync, line_sync, pblk, clpdm, clpob, video, reference, adcclk}
	output reg  [8:0]  pins
);
	reg [7:0] tick, phase;
	reg [1:0] channel;
	wire [7:0] next_tick = conversion_ends ? 8'd0 : tick + 8'd1;
	wire [5:0] active;

	assign last_conversion = channel >= last_channel;
	assign pixel_ends = conversion_ends && last_conversion;

	ccd_window adcclk (tick, conversion[7:0], conversion[15:8], active[0]);
	ccd_window reference (phase, samplers[7:0], samplers[15:8], active[1]);
	ccd_window video (phase, samplers[23:16], samplers[31:24], active[2]);
	ccd_window #(16) clpob (x, clpob_window[15:0], clpob_window[31:16], active[3]);
	ccd_window #(16) clpdm (x, clpdm_window[15:0], clpdm_window[31:16], active[4]);
	ccd_window #(16) pblk (x, pblk_window[15:0], pblk_window[31:16], active[5]);

	always @(posedge clk) begin
		tick <= next_tick;
		rises <= next_tick == conversion[7:0];
		falls <= next_tick == conversion[15:8];
		conversion_ends <= next_tick >= conversion[23:16];
		phase <= pixel_ends ? 8'd0 : phase + 8'd1;
		if (conversion_ends)
			channel <= last_conversion ? 2'd0 : channel + 2'd1;

		pins <= {phase == 0, in_picture && first_line, in_picture, active} ^
			{1'b0, invert[6], invert};

		// The chip may have no power.
		if (!run)
			{pins, tick, phase, channel, rises, falls, conversion_ends} <= 0;
	end
endmodule
