// SPDX-License-Identifier: GPL-2.0-only
// High from `start` up to, but not at, `stop`. It may reach round the counter's end.
module ccd_window #(
	parameter WIDTH = 8
) (
	input  wire [WIDTH-1:0] position,
	input  wire [WIDTH-1:0] start,
	input  wire [WIDTH-1:0] stop,
	output wire             active
);
	assign active = (position >= start) ^ (position >= stop) ^ (start > stop);
endmodule
