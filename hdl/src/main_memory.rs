//! Main memory: four lanes of bytes, so that any four bytes in a row can be read or written in one cycle.

use crate::ram::Ram;
use rust_hdl::prelude::*;
use smart_default::SmartDefault;

/// Its ports are those of [`crate::core::Core`].
#[derive(LogicBlock, SmartDefault)]
pub struct MainMemory {
    pub clock: Signal<In, Clock>,
    pub words: [Signal<In, Bits<14>>; 4],
    pub read_lanes: Signal<In, Bits<4>>,
    pub read_data: Signal<Out, Bits<32>>,
    pub write_lanes: Signal<In, Bits<4>>,
    pub write_data: Signal<In, Bits<32>>,
    /// This comes long before `write_lanes`. A single port that it enables need not wait for those.
    pub may_write: Signal<In, Bit>,
    lanes: [Ram<Bits<8>, 14>; 4],
    #[default(Constant::new(false))]
    has_one_port: Constant<Bit>,
}

impl MainMemory {
    /// A memory of `size` bytes that starts with `image`, and with zeros after it.
    pub fn new(size: usize, image: &[u8]) -> Self {
        assert!(image.len() <= size, "the image is larger than memory");
        let byte = |address| image.get(address).copied().unwrap_or(0_u8).to_bits();
        MainMemory {
            lanes: std::array::from_fn(|lane| {
                Ram::new((lane..size).step_by(4).map(byte).collect())
            }),
            ..Self::default()
        }
    }

    /// A memory of `size` bytes that starts empty, and writes at the address at which it reads.
    pub fn single_port(size: usize) -> Self {
        MainMemory {
            lanes: std::array::from_fn(|_| Ram::single_port(size / 4)),
            has_one_port: Constant::new(true),
            ..Self::default()
        }
    }
}

impl Logic for MainMemory {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..4 {
            self.lanes[i].clock.next = self.clock.val();
            self.lanes[i].read_enable.next =
                self.read_lanes.val().get_bit(i) | (self.has_one_port.val() & self.may_write.val());
            self.lanes[i].read_address.next = self.words[i].val();
            self.lanes[i].write_address.next = self.words[i].val();
            self.lanes[i].write_enable.next = self.write_lanes.val().get_bit(i);
            self.lanes[i].write_data.next = self.write_data.val().get_bits::<8>(8 * i);
        }
        self.read_data.next = bit_cast::<32, 8>(self.lanes[0].read_data.val())
            | (bit_cast::<32, 8>(self.lanes[1].read_data.val()) << 8)
            | (bit_cast::<32, 8>(self.lanes[2].read_data.val()) << 16)
            | (bit_cast::<32, 8>(self.lanes[3].read_data.val()) << 24);
    }
}
