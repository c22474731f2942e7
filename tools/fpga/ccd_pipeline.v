// SPDX-License-Identifier: GPL-2.0-only
// Follows each sample through the chip, and picks it up when it comes out.
module ccd_pipeline (
	input  wire        clk,
	input  wire        capture,
	input  wire        colour,
	// ADCCLK rises in the middle of a conversion's ticks, not at their start.
	input  wire        late,
	// Conversions from the one in which the sensor gives a sample to its pick-up
	input  wire [3:0]  delay,
	input  wire        rises,
	input  wire        falls,
	input  wire        conversion_ends,
	// The sensor now gives a sample of the capture; the last one of a frame.
	input  wire        wanted,
	input  wire        last,
	// A sample comes on data[7:0], high byte first. With `narrow`, its last two bits are none.
	input  wire        bytes,
	input  wire        narrow,
	input  wire [11:0] data,

	output reg         strtln,
	// At `falls`: the chip has taken the coefficients of a sample of the capture.
	output wire        coefficient_taken,
	output reg         sample_valid,
	output reg         sample_last,
	output reg  [15:0] sample
);
	reg [15:1] was_wanted, was_last;
	reg [7:0] high;
	wire [15:0] wanted_ago = {was_wanted, wanted};
	wire [15:0] last_ago = {was_last, last};

	assign coefficient_taken = wanted_ago[{3'd0, late}];

	always @(posedge clk) begin
		if (conversion_ends) begin
			was_wanted <= wanted_ago[14:0];
			was_last <= last_ago[14:0];
		end

		// A pixel is converted while the sensor gives the next.
		if (falls)
			strtln <= wanted_ago[{2'd0, colour, late}];

		// As ADCCLK rises, the word of the cycle before has had longest to settle.
		if (falls)
			high <= data[7:0];
		sample <= !bytes ? {4'd0, data} : narrow ? {2'd0, high, data[7:2]} : {high, data[7:0]};
		sample_valid <= rises && wanted_ago[delay];
		sample_last <= last_ago[delay];

		if (!capture)
			{was_wanted, strtln, sample_valid} <= 0;
	end
endmodule
