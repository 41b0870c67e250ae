//! Block RAM, the only part of the processor that is written as Verilog text.
//!
//! A read takes a cycle, and its data stays until the next enabled read. Reading the cell that is
//! being written gives a value that the design must not use: promising that saves the bypass logic
//! that synthesis would otherwise add.

use rust_hdl::prelude::*;
use std::fmt::Write;

/// A RAM of `D`s with one read port and one write port, and addresses of `A` bits.
#[derive(LogicBlock)]
pub struct Ram<D: Synth, const A: usize> {
    pub clock: Signal<In, Clock>,
    pub read_address: Signal<In, Bits<A>>,
    pub read_enable: Signal<In, Bit>,
    pub read_data: Signal<Out, D>,
    pub write_address: Signal<In, Bits<A>>,
    pub write_enable: Signal<In, Bit>,
    pub write_data: Signal<In, D>,
    _cells: Vec<D>,
}

impl<D: Synth, const A: usize> Ram<D, A> {
    /// A RAM that starts with these cells. Their number is a power of two, and addresses wrap at it.
    pub fn new(cells: Vec<D>) -> Self {
        assert!(cells.len().is_power_of_two() && cells.len() <= 1 << A);
        Ram {
            clock: Signal::default(),
            read_address: Signal::default(),
            read_enable: Signal::default(),
            read_data: Signal::default(),
            write_address: Signal::default(),
            write_enable: Signal::default(),
            write_data: Signal::default(),
            _cells: cells,
        }
    }
}

impl<D: Synth, const A: usize> Default for Ram<D, A> {
    fn default() -> Self {
        Ram::new(vec![D::default(); 1 << A])
    }
}

impl<D: Synth, const A: usize> Logic for Ram<D, A> {
    fn update(&mut self) {
        if !self.clock.pos_edge() {
            return;
        }
        let size = self._cells.len();
        if self.read_enable.val() {
            self.read_data.next = self._cells[self.read_address.val().index() % size];
        }
        if self.write_enable.val() {
            self._cells[self.write_address.val().index() % size] = self.write_data.val();
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let (size, top_bit) = (self._cells.len(), D::BITS - 1);
        let top_address = size.trailing_zeros() - 1;
        let mut contents = String::new();
        // Yosys takes quadratic time over one `initial` block, so each page has its own.
        for (page, cells) in self._cells.chunks(256).enumerate() {
            let (start, end) = (256 * page, 256 * page + cells.len());
            let _ = writeln!(contents, "initial begin : page{page}\n    integer i;");
            let _ = writeln!(
                contents,
                "    for (i = {start}; i < {end}; i = i + 1) cells[i] = 0;"
            );
            for (address, cell) in (start..)
                .zip(cells)
                .filter(|(_, cell)| **cell != D::default())
            {
                let _ = writeln!(contents, "    cells[{address}] = {:x};", cell.verilog());
            }
            contents += "end\n";
        }
        Verilog::Custom(format!(
            "\
(* no_rw_check *) reg [{top_bit}:0] cells [0:{last}];

{contents}
`ifndef SYNTHESIS
initial read_data = 0;
`endif

always @(posedge clock) begin
    if (read_enable) read_data <= cells[read_address[{top_address}:0]];
    if (write_enable) cells[write_address[{top_address}:0]] <= write_data;
end",
            last = size - 1
        ))
    }
}
