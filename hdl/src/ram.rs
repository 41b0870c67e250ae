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
    _is_single_port: bool,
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
            _is_single_port: false,
        }
    }

    /// A RAM of `size` cells with no first values, which writes at `read_address`. After a write its
    /// `read_data` must not be used until the next read.
    pub fn single_port(size: usize) -> Self {
        Ram {
            _is_single_port: true,
            ..Ram::new(vec![D::default(); size])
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
        let written = if self._is_single_port {
            &self.read_address
        } else {
            &self.write_address
        };
        if self.read_enable.val() {
            self.read_data.next = self._cells[self.read_address.val().index() % size];
        }
        if self.write_enable.val() {
            self._cells[written.val().index() % size] = self.write_data.val();
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let (size, used) = (self._cells.len(), self._cells.len().ilog2() as usize);
        let words = format!("reg [{}:0] words [0:{}];", D::BITS - 1, size - 1);
        let [read, write] =
            ["read", "write"].map(|it| format!("words[{it}_address[{}:0]]", used - 1));
        let spare = |port| (used < A).then(|| format!("{port}_address[{}:{used}]", A - 1));
        let (declaration, first, second, contents, unused) = match self._is_single_port {
            true => (
                format!("(* ram_style = \"huge\" *) {words}"),
                format!("if (write_enable) {read} <= write_data;"),
                format!("else if (read_enable) read_data <= {read};"),
                None,
                [spare("read"), Some("write_address".into())],
            ),
            false => (
                format!("(* no_rw_check *) {words}"),
                format!("if (read_enable) read_data <= {read};"),
                format!("if (write_enable) {write} <= write_data;"),
                Some(contents(&self._cells)),
                [spare("read"), spare("write")],
            ),
        };
        let unused = Vec::from_iter(unused.into_iter().flatten()).join(", ");
        let parts = [
            Some(declaration),
            Some(format!(
                "always @(posedge clock) begin\n    {first}\n    {second}\nend"
            )),
            Some("`ifndef SYNTHESIS\ninitial read_data = 0;\n`endif".into()),
            contents,
            (!unused.is_empty()).then(|| format!("wire unused = &{{1'b0, {unused}}};")),
        ];
        Verilog::Custom(Vec::from_iter(parts.into_iter().flatten()).join("\n\n"))
    }
}

/// The Verilog that gives the cells their first values.
fn contents<D: Synth>(cells: &[D]) -> String {
    let is_blank = |page: &[D]| page.iter().all(|cell| *cell == D::default());
    let pages = Vec::from_iter(cells.chunks(PAGE).enumerate());
    let runs = pages.chunk_by(|one, next| is_blank(one.1) && is_blank(next.1));
    let text = |run: &[(usize, &[D])]| {
        let (first, cells) = (PAGE * run[0].0, run[0].1);
        match is_blank(cells) {
            true => zeros(first, cells.len(), run.len()),
            false => page(first, cells),
        }
    };
    Vec::from_iter(runs.map(text)).join("\n\n")
}

fn zeros(first: usize, size: usize, pages: usize) -> String {
    let (end, at) = (first + size * pages, format!("page_{first}"));
    format!(
        "\
genvar {at};
generate for ({at} = {first}; {at} < {end}; {at} = {at} + {size}) begin : zeros_{first}
    integer i;
    initial for (i = {at}; i < {at} + {size}; i = i + 1) words[i] = 0;
end endgenerate"
    )
}

fn page<D: Synth>(first: usize, cells: &[D]) -> String {
    let (bits, digits) = (D::BITS, D::BITS.div_ceil(4));
    let (top_bit, last) = (bits * cells.len() - 1, first + cells.len() - 1);
    let value = |cell: &D| {
        let literal = format!("{:x}", cell.verilog());
        format!(
            "{bits}'h{:0>digits$}",
            literal.rsplit('h').next().unwrap_or_default()
        )
    };
    let row = |cells: &[D]| Vec::from_iter(cells.iter().map(value)).join(", ");
    let rows =
        Vec::from_iter(cells.chunks(if bits <= 8 { 16 } else { 4 }).map(row)).join(",\n    ");
    format!(
        "\
localparam [{top_bit}:0] FROM_{first} = {{
    {rows}
}};
initial begin : fill_{first}
    integer i;
    for (i = {first}; i <= {last}; i = i + 1) words[i] = FROM_{first}[{bits} * ({last} - i) +: {bits}];
end"
    )
}
