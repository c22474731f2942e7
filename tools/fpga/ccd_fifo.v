// SPDX-License-Identifier: GPL-2.0-only
// Holds 2^BITS words, and one more at its AXI4-Stream output.
module ccd_fifo #(
	parameter BITS = 10
) (
	input  wire        clk,
	input  wire        clear,
	input  wire        push,
	input  wire [15:0] word,
	output wire        full,

	output reg  [15:0] tdata,
	output reg         tvalid,
	input  wire        tready
);
	reg [15:0] memory [0:(1 << BITS)-1];
	reg [BITS-1:0] write_at, read_at;
	reg [BITS:0] level;
	wire pop = level != 0 && (!tvalid || tready);

	assign full = level[BITS];

	always @(posedge clk) begin
		if (push)
			memory[write_at] <= word;
		if (pop)
			tdata <= memory[read_at];
	end

	always @(posedge clk) begin
		if (push)
			write_at <= write_at + 1'b1;
		if (pop)
			read_at <= read_at + 1'b1;
		if (push != pop)
			level <= level + {{BITS{pop}}, 1'b1};
		tvalid <= pop || (tvalid && !tready);

		if (clear)
			{write_at, read_at, level, tvalid} <= 0;
	end
endmodule
