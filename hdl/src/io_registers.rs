//! The I/O region: console, LEDs, buttons, cycle counter, the monitor's own registers, and the bus
//! to the user's peripherals. An access to the devices goes through here too.
//!
//! An access takes two cycles: one to register its address and its data, and one to move the data.
//! The second repeats while the console, the bus or a sleep is not ready. An interrupt puts off an
//! access to the console, which then starts again.

use crate::devices::register;
use hamblin_isa::{device, io};
use rust_hdl::prelude::*;
use smart_default::SmartDefault;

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

#[derive(LogicBlock, SmartDefault)]
pub struct IoRegisters {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub write: Signal<In, Bit>,
    pub to_device: Signal<In, Bit>,
    pub address: Signal<In, Bits<32>>,
    pub write_data: Signal<In, Bits<32>>,
    pub read_data: Signal<Out, Bits<32>>,
    pub ready: Signal<Out, Bit>,
    pub error: Signal<Out, Bit>,
    /// The access may be put off, and an interrupt does so.
    pub may_stop: Signal<Out, Bit>,
    pub wants_core: Signal<In, Bit>,

    /// The access under way, for the devices and the bus.
    pub held_write: Signal<Out, Bit>,
    pub held_address: Signal<Out, Bits<32>>,
    pub held_data: Signal<Out, Bits<32>>,
    pub device_valid: Signal<Out, Bit>,
    pub device_data: Signal<In, Bits<32>>,
    pub device_unmapped: Signal<In, Bit>,
    pub wakes: Signal<In, Bit>,
    pub bus_valid: Signal<Out, Bit>,
    pub bus_data: Signal<In, Bits<32>>,
    pub bus_ack: Signal<In, Bit>,
    pub bus_error: Signal<In, Bit>,

    pub tx_data: Signal<Out, Bits<8>>,
    pub tx_valid: Signal<Out, Bit>,
    pub tx_ready: Signal<In, Bit>,
    pub tx_begun: Signal<In, Bit>,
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
    place: DFF<Bits<32>>,
    data: DFF<Bits<32>>,
    in_devices: DFF<Bit>,
    sleeping: DFF<Bit>,
    /// The access is the bus's; the slave has yet to answer; it has answered with an error.
    on_bus: DFF<Bit>,
    asking: DFF<Bit>,
    failed: DFF<Bit>,
    cycles: DFF<Bits<32>>,
    lit: DFF<Bits<8>>,
    system_lines: DFF<Bits<4>>,
    console: Signal<Local, Bit>,
    decoded: Signal<Local, Register>,
    goes_ahead: Signal<Local, Bit>,
    in_region: Signal<Local, Bit>,
    in_last_eight: Signal<Local, Bit>,
    for_bus: Signal<Local, Bit>,
    own_data: Signal<Local, Bits<32>>,
    #[default(Constant::new(false))]
    has_bus: Constant<Bit>,
    #[default(register(device::SLEEP))]
    sleep: Constant<Bits<8>>,
}

impl IoRegisters {
    /// Without a bus, the addresses of the user's peripherals are not in use.
    pub fn new(has_bus: bool) -> Self {
        Self {
            has_bus: Constant::new(has_bus),
            ..Self::default()
        }
    }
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
            place,
            data,
            in_devices,
            sleeping,
            on_bus,
            asking,
            failed,
            cycles,
            lit,
            system_lines
        );
        self.tx_data.next = self.data.q.val().get_bits::<8>(0);
        self.held_write.next = self.writing.q.val();
        self.held_address.next = self.place.q.val();
        self.held_data.next = self.data.q.val();
        self.device_valid.next = self.pending.q.val() & self.in_devices.q.val();
        self.bus_valid.next = self.asking.q.val();
        self.leds.next = self.lit.q.val();
        self.system_out.next = self.system_lines.q.val();

        self.console.next = self.pending.q.val() & (self.selected.q.val() == Register::Console);
        self.may_stop.next = self.console.val() & !self.tx_begun.val();
        self.goes_ahead.next = self.console.val() & (self.tx_begun.val() | !self.wants_core.val());
        self.tx_valid.next = self.goes_ahead.val() & self.writing.q.val();
        self.rx_ready.next = self.goes_ahead.val() & !self.writing.q.val();
        self.ready.next = self.pending.q.val()
            & !(self.console.val() & self.writing.q.val() & !self.tx_ready.val())
            & !(self.console.val()
                & !self.writing.q.val()
                & !self.rx_valid.val()
                & !self.rx_ended.val())
            & !(self.sleeping.q.val() & !self.wakes.val())
            & !self.asking.q.val();
        self.error.next = self.pending.q.val()
            & (self.failed.q.val() | (self.in_devices.q.val() & self.device_unmapped.val()));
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
        self.in_region.next = !self.to_device.val()
            & self.address.val().get_bit(31)
            & !self.address.val().get_bits::<2>(0).any();
        self.in_last_eight.next = self.address.val().get_bits::<26>(5).all();
        self.for_bus.next = self.has_bus.val()
            & self.in_region.val()
            & !(self.in_last_eight.val() & (self.decoded.val() != Register::Unmapped));
        if self.valid.val() & !self.pending.q.val() {
            self.writing.d.next = self.write.val();
            self.place.d.next = self.address.val();
            self.data.d.next = self.write_data.val();
            self.in_devices.d.next = self.to_device.val();
            self.sleeping.d.next =
                self.to_device.val() & (self.address.val().get_bits::<8>(0) == self.sleep.val());
            self.on_bus.d.next = self.for_bus.val();
            self.asking.d.next = self.for_bus.val();
            if self.in_region.val()
                & self.in_last_eight.val()
                & (self.decoded.val() != Register::Unmapped)
                & (self.address.val().get_bit(4) | self.in_monitor.val())
            {
                self.selected.d.next = self.decoded.val();
                self.failed.d.next = false;
            } else {
                self.selected.d.next = Register::Unmapped;
                self.failed.d.next = !self.to_device.val() & !self.for_bus.val();
            }
        } else if self.has_bus.val()
            & self.asking.q.val()
            & (self.bus_ack.val() | self.bus_error.val())
        {
            self.data.d.next = self.bus_data.val();
            self.failed.d.next = self.bus_error.val();
            self.asking.d.next = false;
        }

        match self.selected.q.val() {
            Register::System => self.own_data.next = bit_cast::<32, 8>(self.system_in.val()),
            Register::Depths => {
                self.own_data.next = bit_cast::<32, 9>(self.nest_depth.val())
                    | (bit_cast::<32, 9>(self.return_depth.val()) << 16);
            }
            Register::Cause => self.own_data.next = bit_cast::<32, 21>(self.last_stop.val()),
            Register::Cycles => self.own_data.next = self.cycles.q.val(),
            Register::Buttons => self.own_data.next = bit_cast::<32, 8>(self.buttons.val()),
            Register::Leds => self.own_data.next = bit_cast::<32, 8>(self.lit.q.val()),
            Register::Console => {
                if self.rx_valid.val() {
                    self.own_data.next = bit_cast::<32, 8>(self.rx_data.val());
                } else {
                    self.own_data.next = 0xFFFF_FFFF_u64.into();
                }
            }
            Register::Unmapped => self.own_data.next = 0.into(),
        }
        if self.in_devices.q.val() {
            self.read_data.next = self.device_data.val();
        } else if self.on_bus.q.val() {
            self.read_data.next = self.data.q.val();
        } else {
            self.read_data.next = self.own_data.val();
        }

        if self.pending.q.val() & self.writing.q.val() {
            if self.selected.q.val() == Register::Leds {
                self.lit.d.next = self.tx_data.val();
            }
            if self.selected.q.val() == Register::System {
                self.system_lines.d.next = self.data.q.val().get_bits::<4>(0);
            }
        }
        if self.program_starts.val() {
            self.cycles.d.next = 0.into();
        } else if self.counting.val() {
            self.cycles.d.next = self.cycles.q.val() + 1;
        }
        if self.reset.val() {
            self.asking.d.next = false;
            self.lit.d.next = 0.into();
            self.system_lines.d.next = 0.into();
        }
    }
}
