// SPDX-License-Identifier: GPL-2.0-only
// Counts pixels and lines, by itself or after external syncs.
module ccd_raster (
	input  wire        clk,
	input  wire        run,
	input  wire        capture,
	input  wire        external,
	// A capture does not wait for the frame to end. No line is cut short even so.
	input  wire        restart,
	input  wire        pixel_ends,
	// Active high, from any clock domain
	input  wire        line_sync,
	input  wire        frame_sync,
	// Where the picture ends, and where the blanking after it does
	input  wire [15:0] last_column,
	input  wire [15:0] last_x,
	input  wire [15:0] last_row,
	input  wire [15:0] last_y,

	output reg  [15:0] x,
	// The pixel is one of a frame; of its first line; its very last.
	output reg         in_picture,
	output reg         first_line,
	output wire        last_pixel,
	// The frame began after `capture` rose.
	output reg         taking,
	// An external sync came in the middle of a captured line or frame, and was ignored.
	output reg         early_sync
);
	reg [15:0] y;
	reg [2:0] line_seen, frame_seen;
	reg line_due, frame_due;

	// A pixel lasts eight ticks or more, so these have time to follow x and y.
	reg at_last_x, at_last_y, line_goes_on, frame_goes_on;

	wire line_early = taking && in_picture;
	wire frame_early = taking && frame_goes_on;
	wire new_line = external ? line_due && !line_early : at_last_x;
	wire new_frame = external ? frame_due && !frame_early :
				    at_last_y || (restart && capture && !taking);

	assign last_pixel = !line_goes_on && !frame_goes_on;

	always @(posedge clk) begin
		line_seen <= {line_seen[1:0], line_sync};
		frame_seen <= {frame_seen[1:0], frame_sync};
		at_last_x <= x >= last_x;
		at_last_y <= y >= last_y;
		line_goes_on <= x < last_column;
		frame_goes_on <= y < last_row;
		early_sync <= 0;

		if (pixel_ends) begin
			line_due <= 0;
			early_sync <= external && line_due && (line_early || (frame_due && frame_early));

			if (new_line) begin
				x <= 0;
				frame_due <= 0;
				first_line <= new_frame;
				in_picture <= new_frame || frame_goes_on;
				if (new_frame) begin
					y <= 0;
					taking <= 1;
				end else if (!at_last_y) begin
					y <= y + 16'd1;
				end
			end else begin
				if (!at_last_x)
					x <= x + 16'd1;
				in_picture <= in_picture && line_goes_on;
			end
		end

		if (line_seen[2:1] == 2'b01)
			line_due <= 1;
		if (frame_seen[2:1] == 2'b01)
			frame_due <= 1;
		if (!capture)
			taking <= 0;

		if (!run) begin
			x <= 16'hffff;
			y <= 16'hffff;
			{in_picture, first_line, line_due, frame_due} <= 0;
		end
	end
endmodule
