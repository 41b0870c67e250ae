//! The registers of the I/O region: console, LEDs, buttons, cycle counter, and the monitor's own.
//!
//! An access takes two cycles: one to register its address and its data, and one to move the data.
//! The second repeats while the console is not ready.

use hamblin_isa::io;
use rust_hdl::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Register {
    Unmapped,
    System,
    Depths,
    Cause,
    Cycles,
    Buttons,
    Leds,
    Console,
}

/// The registers are the last eight words of the address space, in the order of the enum.
const fn address(register: Register) -> i32 {
    (register as i32 - 8) * 4
}

const _: () = assert!(
    address(Register::System) == io::SYSTEM
        && address(Register::Depths) == io::DEPTHS
        && address(Register::Cause) == io::CAUSE
        && address(Register::Cycles) == io::CYCLES
        && address(Register::Buttons) == io::BUTTONS
        && address(Register::Leds) == io::LEDS
        && address(Register::Console) == io::CONSOLE
);

#[derive(LogicBlock, Default)]
pub struct IoRegisters {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub write: Signal<In, Bit>,
    pub address: Signal<In, Bits<32>>,
    pub write_data: Signal<In, Bits<8>>,
    pub read_data: Signal<Out, Bits<32>>,
    pub ready: Signal<Out, Bit>,
    pub error: Signal<Out, Bit>,

    pub tx_data: Signal<Out, Bits<8>>,
    pub tx_valid: Signal<Out, Bit>,
    pub tx_ready: Signal<In, Bit>,
    pub rx_data: Signal<In, Bits<8>>,
    pub rx_valid: Signal<In, Bit>,
    pub rx_ended: Signal<In, Bit>,
    pub rx_ready: Signal<Out, Bit>,
    pub leds: Signal<Out, Bits<8>>,
    pub buttons: Signal<In, Bits<8>>,
    pub system_in: Signal<In, Bits<8>>,
    pub system_out: Signal<Out, Bits<4>>,

    pub in_monitor: Signal<In, Bit>,
    pub program_starts: Signal<In, Bit>,
    pub counting: Signal<In, Bit>,
    pub last_stop: Signal<In, Bits<21>>,
    pub nest_depth: Signal<In, Bits<9>>,
    pub return_depth: Signal<In, Bits<9>>,

    pending: DFF<Bit>,
    selected: DFF<Register>,
    writing: DFF<Bit>,
    held_byte: DFF<Bits<8>>,
    cycles: DFF<Bits<32>>,
    lit: DFF<Bits<8>>,
    system_lines: DFF<Bits<4>>,
    console: Signal<Local, Bit>,
    decoded: Signal<Local, Register>,
}

impl Logic for IoRegisters {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            pending,
            selected,
            writing,
            held_byte,
            cycles,
            lit,
            system_lines
        );
        self.tx_data.next = self.held_byte.q.val();
        self.leds.next = self.lit.q.val();
        self.system_out.next = self.system_lines.q.val();

        self.console.next = self.pending.q.val() & (self.selected.q.val() == Register::Console);
        self.tx_valid.next = self.console.val() & self.writing.q.val();
        self.rx_ready.next = self.console.val() & !self.writing.q.val();
        self.ready.next = self.pending.q.val()
            & !(self.tx_valid.val() & !self.tx_ready.val())
            & !(self.rx_ready.val() & !self.rx_valid.val() & !self.rx_ended.val());
        self.error.next = self.pending.q.val() & (self.selected.q.val() == Register::Unmapped);
        self.pending.d.next = self.valid.val() & !self.ready.val() & !self.reset.val();

        match self.address.val().get_bits::<3>(2).index() {
            1 => self.decoded.next = Register::System,
            2 => self.decoded.next = Register::Depths,
            3 => self.decoded.next = Register::Cause,
            4 => self.decoded.next = Register::Cycles,
            5 => self.decoded.next = Register::Buttons,
            6 => self.decoded.next = Register::Leds,
            7 => self.decoded.next = Register::Console,
            _ => self.decoded.next = Register::Unmapped,
        }
        if self.valid.val() {
            self.writing.d.next = self.write.val();
            self.held_byte.d.next = self.write_data.val();
            if self.address.val().get_bits::<27>(5).all()
                & !self.address.val().get_bits::<2>(0).any()
                & (self.address.val().get_bit(4) | self.in_monitor.val())
            {
                self.selected.d.next = self.decoded.val();
            } else {
                self.selected.d.next = Register::Unmapped;
            }
        }

        match self.selected.q.val() {
            Register::System => self.read_data.next = bit_cast::<32, 8>(self.system_in.val()),
            Register::Depths => {
                self.read_data.next = bit_cast::<32, 9>(self.nest_depth.val())
                    | (bit_cast::<32, 9>(self.return_depth.val()) << 16);
            }
            Register::Cause => self.read_data.next = bit_cast::<32, 21>(self.last_stop.val()),
            Register::Cycles => self.read_data.next = self.cycles.q.val(),
            Register::Buttons => self.read_data.next = bit_cast::<32, 8>(self.buttons.val()),
            Register::Leds => self.read_data.next = bit_cast::<32, 8>(self.lit.q.val()),
            Register::Console => {
                if self.rx_valid.val() {
                    self.read_data.next = bit_cast::<32, 8>(self.rx_data.val());
                } else {
                    self.read_data.next = 0xFFFF_FFFF_u64.into();
                }
            }
            Register::Unmapped => self.read_data.next = 0.into(),
        }

        if self.pending.q.val() & self.writing.q.val() {
            if self.selected.q.val() == Register::Leds {
                self.lit.d.next = self.held_byte.q.val();
            }
            if self.selected.q.val() == Register::System {
                self.system_lines.d.next = self.held_byte.q.val().get_bits::<4>(0);
            }
        }
        if self.program_starts.val() {
            self.cycles.d.next = 0.into();
        } else if self.counting.val() {
            self.cycles.d.next = self.cycles.q.val() + 1;
        }
        if self.reset.val() {
            self.lit.d.next = 0.into();
            self.system_lines.d.next = 0.into();
        }
    }
}
