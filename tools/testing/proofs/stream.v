// SPDX-License-Identifier: GPL-2.0-only
// What the FIFO promises, for any order of pushes, pauses and ends of a capture. It has four
// words here, and packets of one to four. No logic of it looks at a word, so words that count
// stand for all.
module stream (
	input wire       clk,
	input wire       clear,
	input wire       offered,
	input wire       tready,
	input wire       any_packets,
	input wire [1:0] any_packet_last
);
	reg started = 0, packets = 0;
	reg [1:0] packet_last = 0, place = 0;
	// The words pushed and taken in this capture
	reg [2:0] pushed = 0, taken = 0;
	// The words on offer from now on are left over from a capture that has ended.
	reg stale = 0;
	reg waited = 0, was_last = 0, was_held = 0;
	reg [15:0] was_data = 0;
	reg in_packet = 0;

	wire [15:0] tdata;
	wire full, busy, tvalid, tlast;
	// As the driver does, a new capture waits until the last one's words are gone.
	wire clears = !started || clear || (stale && busy);
	wire push = offered && !full && !clears;
	wire takes = started && tvalid && tready;
	wire [2:0] held = pushed - taken;

	ccd_fifo #(.BITS(2)) fifo (
		.clk(clk), .reset(!started), .clear(clears), .keep(1'b1), .packets(packets),
		.packet_last({22'd0, started ? packet_last : any_packet_last}), .push(push),
		.word({13'd0, pushed}), .full(full), .busy(busy), .tdata(tdata), .tvalid(tvalid),
		.tlast(tlast), .tready(tready)
	);

	always @(posedge clk) begin
		started <= 1;
		if (!started)
			{packets, packet_last} <= {any_packets, any_packet_last};
		waited <= started && tvalid && !tready;
		{was_data, was_last} <= {tdata, tlast};
		was_held <= held != 0 && !clears;
		stale <= clears;

		pushed <= clears ? 3'd0 : pushed + push;
		taken <= clears ? 3'd0 : taken + takes;
		if (takes) begin
			place <= tlast ? 2'd0 : place + 2'd1;
			in_packet <= packets && !tlast;
		end
	end

	always @* if (started) begin
		// AXI4-Stream: an offer stands, unchanged, until it is taken.
		if (waited)
			assert (tvalid && tdata == was_data && tlast == was_last);
		if (tvalid && !stale) begin
			assert (held != 0 && tdata == taken);
			assert (tlast == (packets && place == packet_last));
		end
		// It is full only with four words or five, and does not sit on one.
		assert (held <= 5 && (!full || held >= 4));
		if (was_held && held != 0 && !stale)
			assert (tvalid || held == 1);
		// No packet stays open once the core says that it has nothing left.
		assert (busy || !in_packet);
	end
endmodule
