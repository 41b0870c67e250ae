//! Block RAM, the only part of the processor that is written as Verilog text.
//!
//! A read takes a cycle, and its data stays until the next enabled read. Reading the cell that is
//! being written gives a value that the design must not use: promising that saves the bypass logic
//! that synthesis would otherwise add.

use rust_hdl::prelude::*;

/// Yosys takes quadratic time over one `initial` block, so every so many cells have their own.
const PAGE: usize = 256;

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
        let pages = self._cells.chunks(PAGE).enumerate();
        let contents: String = pages.map(|(number, cells)| page(number, cells)).collect();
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

/// The Verilog that fills one page.
///
/// Its lines and statements are the same whatever the cells hold. Yosys numbers what it makes by
/// those, and its mapping follows the numbers, so every program gets the same logic and timing.
fn page<D: Synth>(number: usize, cells: &[D]) -> String {
    let (bits, first) = (D::BITS, PAGE * number);
    let (top_bit, last) = (bits * cells.len() - 1, first + cells.len() - 1);
    let is_zero = |cell: &&D| **cell == D::default();
    let zeros = cells.iter().rev().take_while(is_zero).count();
    let mut values: Vec<_> = cells[..cells.len() - zeros]
        .iter()
        .map(|cell| format!("{:x}", cell.verilog()))
        .collect();
    if zeros > 0 {
        values.push(format!("{{{zeros}{{{bits}'h0}}}}"));
    }
    let values = values.join(", ");
    format!(
        "\
localparam [{top_bit}:0] PAGE{number} = {{{values}}};
initial begin : page{number}
    integer i;
    for (i = {first}; i <= {last}; i = i + 1) cells[i] = PAGE{number}[{bits} * ({last} - i) +: {bits}];
end
"
    )
}
