//! Statements and structures whose Verilog means something else, or is not Verilog.

use rust_hdl::prelude::*;

use crate::refused;

refused!(match_guard, MatchGuard -> Bit);
impl Logic for MatchGuard {
    #[hdl_gen]
    fn update(&mut self) {
        match self.s.val().index() {
            // refused: drops a match guard
            0 if self.c.val() => self.z.next = true,
            _ => self.z.next = false,
        }
    }
}

refused!(closed_range, ClosedRange -> Bit);
impl Logic for ClosedRange {
    #[hdl_gen]
    fn update(&mut self) {
        self.z.next = false;
        // refused: last turn of `..=`
        for i in 0..=3 {
            self.z.next = self.z.val() ^ self.x.val().get_bit(i);
        }
    }
}

refused!(early_wildcard, EarlyWildcard -> Bit);
impl Logic for EarlyWildcard {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: put `_` last
        match self.s.val().index() {
            _ => self.z.next = false,
            0 => self.z.next = true,
        }
    }
}

refused!(hex_pattern, HexPattern -> Bit);
impl Logic for HexPattern {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: the pattern `0x10`
        match self.x.val().index() {
            0x10 => self.z.next = true,
            _ => self.z.next = false,
        }
    }
}

refused!(bool_pattern, BoolPattern -> Bit);
impl Logic for BoolPattern {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: the pattern `true`
        match self.c.val() {
            true => self.z.next = false,
            false => self.z.next = true,
        }
    }
}

refused!(widened_selector, WidenedSelector -> Bit);
impl Logic for WidenedSelector {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: Rust and Verilog disagree
        match (self.x.val() + self.y.val()).index() {
            0 => self.z.next = true,
            _ => self.z.next = false,
        }
    }
}

refused!(stale_local, StaleLocal -> Bit, t: Signal<Local, Bit>);
impl Logic for StaleLocal {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: `t` is read before it is written
        self.z.next = self.t.val();
        self.t.next = self.c.val();
    }
}

refused!(latch, Latch -> Bit);
impl Logic for Latch {
    #[hdl_gen]
    fn update(&mut self) {
        if self.c.val() {
            // refused: it is a latch
            self.z.next = self.x.val().any();
        }
    }
}

refused!(read_back, ReadBack -> Bit, t: DFF<Bit>);
impl Logic for ReadBack {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, t);
        self.z.next = self.t.d.val();
        // refused: `t.d` was read above
        self.t.d.next = self.c.val();
    }
}

refused!(loop_through_child, LoopThroughChild -> Bit, t: Inverter);
#[derive(LogicBlock, Default)]
struct Inverter {
    a: Signal<In, Bit>,
    b: Signal<Out, Bit>,
}
impl Logic for Inverter {
    #[hdl_gen]
    fn update(&mut self) {
        self.b.next = !self.a.val();
    }
}
impl Logic for LoopThroughChild {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: loop: t.a needs t.b needs t.a
        self.t.a.next = self.t.b.val() & self.c.val();
        self.z.next = self.c.val();
    }
}

refused!(forwarded_clock, ForwardedClock -> Bit, t: Buffer);
#[derive(LogicBlock, Default)]
struct Buffer {
    clock: Signal<In, Clock>,
    late: Signal<Out, Clock>,
}
impl Logic for Buffer {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: passes through an output
        self.late.next = self.clock.val();
    }
}
impl Logic for ForwardedClock {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, t);
        self.z.next = self.c.val();
    }
}

refused!(second_clock, SecondClock -> Bit, t: DFF<Bit>);
impl Logic for SecondClock {
    #[hdl_gen]
    fn update(&mut self) {
        // refused: is not the top block's clock
        self.t.clock.next = !self.clock.val();
        self.t.d.next = self.c.val();
        self.z.next = self.t.q.val();
    }
}

refused!(only_constants, OnlyConstants -> Bit);
impl Logic for OnlyConstants {
    #[hdl_gen]
    // refused: reads only constants
    fn update(&mut self) {
        self.z.next = true;
    }
}

refused!(keyword, Keyword -> Bit, table: Signal<In, Bit>);
impl Logic for Keyword {
    #[hdl_gen]
    // refused: `table` is a keyword
    fn update(&mut self) {
        self.z.next = self.table.val();
    }
}

refused!(undriven, Undriven -> Bit, t: Signal<Local, Bit>);
impl Logic for Undriven {
    #[hdl_gen]
    // refused: nothing assigns `t`
    fn update(&mut self) {
        self.z.next = self.c.val();
    }
}

refused!(stock_ram, StockRam -> Bit, t: RAM<Bit, 2>);
impl Logic for StockRam {
    #[hdl_gen]
    // refused: `t` is raw Verilog
    fn update(&mut self) {
        self.z.next = self.c.val();
    }
}

refused!(sparse_enum, SparseEnum -> Bit, t: Signal<In, Sparse>);
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Sparse {
    #[default]
    Off = 0,
    // refused: numbers `On` by its position, 1
    On = 3,
}
impl Synth for Sparse {
    const BITS: usize = 2;
    fn descriptor() -> TypeDescriptor {
        let kind = TypeKind::Enum(vec!["Sparse::Off".into(), "Sparse::On".into()]);
        TypeDescriptor {
            name: "Sparse".into(),
            kind,
        }
    }
    fn vcd(self) -> VCDValue {
        (self == Self::On).into()
    }
    fn verilog(self) -> VerilogLiteral {
        (self as u8).into()
    }
}
impl Logic for SparseEnum {
    #[hdl_gen]
    fn update(&mut self) {
        self.z.next = self.c.val();
    }
}
