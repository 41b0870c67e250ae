//! Fills the 64 KiB of a memory that starts empty from an SPI flash memory, after each reset.
//!
//! It is one read command and then every byte in turn, at half the clock: a million cycles.

use rust_hdl::prelude::*;
use smart_default::SmartDefault;

/// Where the memory's contents are in the flash: behind a UP5K's bitstream.
pub const FLASH_OFFSET: u32 = 0x2_0000;
/// From the end of reset to the first cycle of the rest of the system.
pub const BOOT_CYCLES: u32 = (1 << 20) + 65;
const READ: u32 = 0x03;

#[derive(LogicBlock, SmartDefault)]
pub struct Boot {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub cs_n: Signal<Out, Bit>,
    pub sck: Signal<Out, Bit>,
    pub mosi: Signal<Out, Bit>,
    pub miso: Signal<In, Bit>,
    /// These go to the machine's ports of the same names.
    pub filling: Signal<Out, Bit>,
    pub fill_address: Signal<Out, Bits<16>>,
    pub fills: Signal<Out, Bit>,
    pub fill_byte: Signal<Out, Bits<8>>,

    /// Half bits, from -64 for the command up to 2^20.
    count: DFF<Bits<22>>,
    selected: DFF<Bit>,
    received: DFF<Bits<8>>,
    has_byte: DFF<Bit>,
    /// The command, with its first bit lowest.
    #[default(Constant::new((READ << 24 | FLASH_OFFSET).reverse_bits().to_bits()))]
    command: Constant<Bits<32>>,
}

impl Logic for Boot {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, selected, received, has_byte);
        self.filling.next = self.count.q.val().get_bits::<2>(20) != 1;
        self.cs_n.next = !self.selected.q.val();
        self.sck.next = self.count.q.val().get_bit(0);
        self.mosi.next = self
            .command
            .val()
            .get_bit(self.count.q.val().get_bits::<5>(1).index());
        self.fill_address.next = self.count.q.val().get_bits::<16>(4);
        self.fills.next = self.has_byte.q.val();
        self.fill_byte.next = self.received.q.val();

        self.selected.d.next = self.filling.val() & !self.reset.val();
        if self.reset.val() {
            self.count.d.next = 0x3F_FFC0.into();
        } else if self.selected.q.val() & self.filling.val() {
            self.count.d.next = self.count.q.val() + 1;
        }
        if self.sck.val() {
            self.received.d.next = (bit_cast::<8, 7>(self.received.q.val().get_bits::<7>(0)) << 1)
                | bit_cast::<8, 1>(self.miso.val().into());
        }
        // What is written during the command is replaced by the last word.
        self.has_byte.d.next = self.count.q.val().get_bits::<4>(0).all();
    }
}
