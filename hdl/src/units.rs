//! The units that take more than a cycle, behind one result: multiply, divide, count and the FPU.

use crate::control::{Check, Control, Source};
use crate::divide::Divide;
use crate::fpu::Fpu;
use crate::multiply::Multiply;
use crate::popcount::Popcount;
use rust_hdl::prelude::*;
use smart_default::SmartDefault;

#[derive(LogicBlock, SmartDefault)]
pub struct Units {
    pub clock: Signal<In, Clock>,
    pub control: Signal<In, Control>,
    /// The processor is running and not held. A refused instruction may start a unit: it does no harm.
    pub live: Signal<In, Bit>,
    pub uses_fpu: Signal<In, Bit>,
    pub n1: Signal<In, Bits<32>>,
    pub n2: Signal<In, Bits<32>>,
    pub a: Signal<In, Bits<32>>,
    pub b: Signal<In, Bits<32>>,
    pub b_is_zero: Signal<In, Bit>,

    /// Zero if the step uses none of these units.
    pub result: Signal<Out, Bits<32>>,
    pub busy: Signal<Out, Bit>,
    pub overflow: Signal<Out, Bit>,
    pub divide_by_zero: Signal<Out, Bit>,

    multiply: Multiply,
    divide: Divide,
    popcount: Popcount,
    /// One, or none.
    #[default(vec![Fpu::default()])]
    fpu: Vec<Fpu>,
    source: Signal<Local, Source>,
    divides: Signal<Local, Bit>,
    chosen: Signal<Local, Bits<32>>,
    waits: Signal<Local, Bit>,
    too_large: Signal<Local, Bit>,
}

impl Units {
    pub fn new(has_fpu: bool) -> Self {
        Units {
            fpu: has_fpu.then(Fpu::default).into_iter().collect(),
            ..Self::default()
        }
    }
}

impl Logic for Units {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, multiply, divide, popcount);
        self.source.next = self.control.val().source;
        self.divides.next = self.control.val().divides;

        self.multiply.run.next = self.live.val() & (self.source.val() == Source::ProductLow);
        self.multiply.is_unsigned.next = self.control.val().is_unsigned;
        self.multiply.a.next = self.a.val();
        self.multiply.b.next = self.b.val();
        self.divide.run.next = self.live.val() & self.divides.val();
        self.divide.a.next = self.a.val();
        self.divide.b.next = self.b.val();
        self.divide.b_is_zero.next = self.b_is_zero.val();
        self.popcount.run.next = self.source.val() == Source::Ones;
        self.popcount.value.next = self.n1.val();

        match self.source.val() {
            Source::ProductLow => self.chosen.next = self.multiply.low.val(),
            Source::ProductHigh => self.chosen.next = self.multiply.high.val(),
            Source::Quotient => self.chosen.next = self.divide.quotient.val(),
            Source::Remainder => self.chosen.next = self.divide.remainder.val(),
            Source::Ones => self.chosen.next = bit_cast::<32, 6>(self.popcount.count.val()),
            _ => self.chosen.next = 0.into(),
        }
        self.waits.next = self.divides.val() & !self.divide.done.val();
        self.divide_by_zero.next = self.divides.val() & self.divide.by_zero.val();
        self.too_large.next = ((self.control.val().check == Check::Product)
            & self.multiply.overflow.val())
            | ((self.source.val() == Source::Quotient) & self.divide.overflow.val());

        for i in 0..self.fpu.len() {
            self.fpu[i].clock.next = self.clock.val();
            self.fpu[i].run.next = self.live.val() & self.uses_fpu.val();
            self.fpu[i].op.next = self.control.val().fpu_op;
            self.fpu[i].a.next = self.n2.val();
            self.fpu[i].b.next = self.n1.val();
            if self.uses_fpu.val() {
                self.chosen.next = self.chosen.val() | self.fpu[i].result.val();
                self.waits.next = self.waits.val() | !self.fpu[i].done.val();
                self.too_large.next = self.too_large.val() | self.fpu[i].overflow.val();
            }
        }
        self.result.next = self.chosen.val();
        self.busy.next = self.waits.val();
        self.overflow.next = self.too_large.val();
    }
}
