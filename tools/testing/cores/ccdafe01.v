// SPDX-License-Identifier: GPL-2.0-only
// The capture core as it was first released. Bitstreams of it exist, so every driver is tested
// against it: "vboard --fpga --with released-core". Do not change it.

// The capture core: clocks for a CCD front end, and its samples as a stream. All of it runs on
// aclk, which ticks a whole number of times, eight or more, in each conversion.
module ccd_capture #(
	parameter SHADING_DEPTH = 24576,
	parameter FIFO_BITS = 10
) (
	input  wire        aclk,
	input  wire        aresetn,

	input  wire [6:0]  s_axi_awaddr,
	input  wire        s_axi_awvalid,
	output wire        s_axi_awready,
	input  wire [31:0] s_axi_wdata,
	input  wire [3:0]  s_axi_wstrb,
	input  wire        s_axi_wvalid,
	output wire        s_axi_wready,
	output wire [1:0]  s_axi_bresp,
	output wire        s_axi_bvalid,
	input  wire        s_axi_bready,
	input  wire [6:0]  s_axi_araddr,
	input  wire        s_axi_arvalid,
	output wire        s_axi_arready,
	output wire [31:0] s_axi_rdata,
	output wire [1:0]  s_axi_rresp,
	output wire        s_axi_rvalid,
	input  wire        s_axi_rready,

	output wire [15:0] m_axis_tdata,
	output wire        m_axis_tvalid,
	input  wire        m_axis_tready,

	// The chip. Tie the top of `data` low for one of 10 bits.
	input  wire [11:0] data,
	output wire        adcclk,
	output wire        shp_cdsclk1,
	output wire        shd_cdsclk2,
	output wire        clpob,
	output wire        clpdm,
	output wire        pblk,
	output wire        strtln,
	output wire [11:0] gain,
	output wire [7:0]  offset,

	// The logic that clocks the sensor
	output wire        pixel_start,
	output wire        line_sync,
	output wire        frame_sync,
	input  wire        line_sync_in,
	input  wire        frame_sync_in
);
	wire run, shading_seek, shading_write;
	wire [11:0] control;
	wire [6:0] invert;
	wire [23:0] conversion;
	wire [31:0] samplers, line, frame, clpob_window, clpdm_window, pblk_window, overflows, lost;
	wire [19:0] frames;
	wire [27:0] block_last;

	wire capture = control[0] && run;
	wire colour = control[1];
	wire external = control[2];
	wire late = control[3];
	wire shading = control[4];
	wire two_lines = control[5];
	wire restart = control[6];
	wire [3:0] delay = control[11:8];

	wire rises, falls, conversion_ends, last_conversion, pixel_ends;
	wire in_picture, first_line, last_pixel, taking, early_sync;
	wire coefficient_taken, sample_valid, sample_last, full, push;
	wire [15:0] x, word;
	wire [11:0] sample;

	wire unused = &{s_axi_awaddr[1:0], s_axi_araddr[1:0], s_axi_wstrb, control[7]};

	assign s_axi_wready = s_axi_awready;
	assign s_axi_bresp = 0;
	assign s_axi_rresp = 0;

	ccd_regs #(.SHADING_DEPTH(SHADING_DEPTH)) regs (
		.clk(aclk), .reset(!aresetn),
		.write_index(s_axi_awaddr[6:2]), .awvalid(s_axi_awvalid), .wdata(s_axi_wdata),
		.wvalid(s_axi_wvalid), .write_ready(s_axi_awready), .bvalid(s_axi_bvalid),
		.bready(s_axi_bready), .read_index(s_axi_araddr[6:2]), .arvalid(s_axi_arvalid),
		.arready(s_axi_arready), .rdata(s_axi_rdata), .rvalid(s_axi_rvalid),
		.rready(s_axi_rready),
		.run(run), .control(control), .invert(invert), .conversion(conversion),
		.samplers(samplers), .line(line), .frame(frame), .clpob(clpob_window),
		.clpdm(clpdm_window), .pblk(pblk_window), .frames(frames), .block_last(block_last),
		.shading_seek(shading_seek), .shading_write(shading_write),
		.overflows(overflows), .lost(lost)
	);

	ccd_clocks clocks (
		.clk(aclk), .run(run), .colour(colour), .conversion(conversion), .samplers(samplers),
		.clpob_window(clpob_window), .clpdm_window(clpdm_window), .pblk_window(pblk_window),
		.invert(invert), .x(x), .in_picture(in_picture), .first_line(first_line),
		.rises(rises), .falls(falls), .conversion_ends(conversion_ends),
		.last_conversion(last_conversion), .pixel_ends(pixel_ends),
		.pins({pixel_start, frame_sync, line_sync, pblk, clpdm, clpob, shd_cdsclk2,
		       shp_cdsclk1, adcclk})
	);

	ccd_raster raster (
		.clk(aclk), .run(run), .capture(capture), .external(external), .restart(restart),
		.pixel_ends(pixel_ends),
		.line_sync(line_sync_in ^ invert[6]), .frame_sync(frame_sync_in ^ invert[6]),
		.last_column(line[15:0]), .last_x(line[31:16]),
		.last_row(frame[15:0]), .last_y(frame[31:16]),
		.x(x), .in_picture(in_picture), .first_line(first_line), .last_pixel(last_pixel),
		.taking(taking), .early_sync(early_sync)
	);

	ccd_pipeline pipeline (
		.clk(aclk), .capture(capture), .colour(colour), .late(late), .delay(delay),
		.rises(rises), .falls(falls), .conversion_ends(conversion_ends),
		.wanted(taking && in_picture), .last(last_pixel && last_conversion), .data(data),
		.strtln(strtln), .coefficient_taken(coefficient_taken),
		.sample_valid(sample_valid), .sample_last(sample_last), .sample(sample)
	);

	ccd_shading #(.DEPTH(SHADING_DEPTH)) coefficients (
		.clk(aclk), .enable(capture && shading), .two_lines(two_lines), .falls(falls),
		.taken(coefficient_taken), .seek(shading_seek), .write(shading_write),
		.value(s_axi_wdata[19:0]), .pins({gain, offset})
	);

	ccd_framer framer (
		.clk(aclk), .reset(!aresetn), .capture(capture), .frames(frames),
		.block_last(block_last), .early_sync(early_sync), .sample_valid(sample_valid),
		.sample_last(sample_last), .sample(sample), .full(full), .push(push), .word(word),
		.overflows(overflows), .lost(lost)
	);

	ccd_fifo #(.BITS(FIFO_BITS)) fifo (
		.clk(aclk), .clear(!capture), .push(push), .word(word), .full(full),
		.tdata(m_axis_tdata), .tvalid(m_axis_tvalid), .tready(m_axis_tready)
	);
endmodule

// Divides the clock into conversions and pixels, and makes the chip's clocks and pulses.
module ccd_clocks (
	input  wire        clk,
	input  wire        run,
	input  wire        colour,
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

	assign last_conversion = !colour || channel[1];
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

// Keeps the stream in whole frames, whatever the DMA does.
//
// A sample that finds no room is owed, and a filler takes its place once there is room. A frame
// that begins while fillers are owed is left out. After the last frame, fillers complete the
// DMA's block. Samples are eight ticks apart or more, which the steps below rely on.
module ccd_framer (
	input  wire        clk,
	input  wire        reset,
	input  wire        capture,
	// 0 for no end
	input  wire [19:0] frames,
	input  wire [27:0] block_last,
	input  wire        early_sync,
	input  wire        sample_valid,
	input  wire        sample_last,
	input  wire [11:0] sample,

	input  wire        full,
	output reg         push,
	output reg  [15:0] word,

	// Only a reset clears these.
	output reg  [31:0] overflows,
	output reg  [31:0] lost
);
	localparam [15:0] FILLER = 16'h8000;

	reg [31:0] owed;
	reg [27:0] place;
	reg [19:0] frames_left;
	reg in_frame, keeping, done, losing, owing, in_block, block_ends, final_frame;
	reg owe, pay, lose, new_break;
	// The flags above are a tick behind their counters.
	reg settling;

	// Like `owing`, but up to date
	reg behind;

	wire keep = in_frame ? keeping : !behind && !done;
	wire room = !full && !behind;
	wire store = sample_valid && keep && room;
	wire may_fill = !sample_valid && !push && !owe && !settling && !full;

	always @(posedge clk) begin
		owing <= owed != 0;
		in_block <= place != 0;
		block_ends <= place == block_last;
		final_frame <= frames_left == 1;
		settling <= push || owe;

		push <= store || (may_fill && (owing || (done && in_block)));
		word <= store ? {4'd0, sample} : FILLER;
		pay <= may_fill && owing;
		owe <= sample_valid && keep && !room;
		lose <= sample_valid && !store && !done;

		if (owe || pay)
			owed <= owed + {{31{pay}}, 1'b1};
		if (push)
			place <= block_ends ? 28'd0 : place + 28'd1;
		if (owe)
			behind <= 1;
		else if (may_fill && !owing)
			behind <= 0;

		if (sample_valid) begin
			in_frame <= !sample_last;
			keeping <= keep;
			if (keep && sample_last && frames != 0) begin
				frames_left <= frames_left - 20'd1;
				done <= final_frame;
			end
		end

		if (lose || store)
			losing <= lose;
		new_break <= (lose && !losing) || (early_sync && !done);
		overflows <= overflows + {31'd0, new_break};
		lost <= lost + {31'd0, lose};

		if (!capture) begin
			{owed, place, in_frame, done, losing, behind, push, owe, pay, lose} <= 0;
			frames_left <= frames;
		end
		if (reset)
			{overflows, lost} <= 0;
	end
endmodule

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
	input  wire [11:0] data,

	output reg         strtln,
	// At `falls`: the chip has taken the coefficients of a sample of the capture.
	output wire        coefficient_taken,
	output reg         sample_valid,
	output reg         sample_last,
	output reg  [11:0] sample
);
	reg [15:1] was_wanted, was_last;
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
		sample <= data;
		sample_valid <= rises && wanted_ago[delay];
		sample_last <= last_ago[delay];

		if (!capture)
			{was_wanted, strtln, sample_valid} <= 0;
	end
endmodule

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
	input  wire [31:0] overflows,
	input  wire [31:0] lost
);
	localparam [4:0]
		ID = 0, DEPTH = 1, RUN = 2, CONTROL = 3, INVERT = 4, CONVERSION = 5, SAMPLERS = 6,
		LINE = 7, FRAME = 8, CLPOB = 9, CLPDM = 10, PBLK = 11, FRAMES = 12, BLOCK = 13,
		SHADING_INDEX = 14, SHADING_VALUE = 15, OVERFLOWS = 16, LOST = 17;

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
			default:    rdata <= 0;
			endcase
		end

		if (reset) begin
			{write_ready, bvalid, arready, rvalid, run, control, invert, conversion} <= 0;
			{samplers, line, frame, clpob, clpdm, pblk, frames, block_last} <= 0;
		end
	end
endmodule

// The coefficients of the AD9807 and AD9805, as {GAIN<11:0>, OFFSET<7:0>} for each sample
module ccd_shading #(
	parameter DEPTH = 24576
) (
	input  wire        clk,
	input  wire        enable,
	// The table covers two lines, as for a mosaic.
	input  wire        two_lines,
	input  wire        falls,
	input  wire        taken,

	input  wire        seek,
	input  wire        write,
	input  wire [19:0] value,

	output reg  [19:0] pins
);
	localparam BITS = $clog2(DEPTH);

	reg [19:0] memory [0:DEPTH-1];
	reg [19:0] coefficient;
	reg [BITS-1:0] write_at, read_at;
	reg in_line, second_line;

	always @(posedge clk) begin
		if (write)
			memory[write_at] <= value;
		coefficient <= memory[read_at];
	end

	always @(posedge clk) begin
		if (seek)
			write_at <= value[BITS-1:0];
		else if (write)
			write_at <= write_at + 1'b1;

		// Between lines, the pins already show the next line's first coefficient.
		if (falls) begin
			in_line <= taken;
			if (taken) begin
				read_at <= read_at + 1'b1;
			end else if (in_line) begin
				second_line <= two_lines && !second_line;
				if (second_line || !two_lines)
					read_at <= 0;
			end
		end
		pins <= coefficient;

		if (!enable)
			{read_at, in_line, second_line, pins} <= 0;
	end
endmodule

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
