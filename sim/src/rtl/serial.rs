//! The host's end of the serial line: bytes to levels and back, 8N1.

use std::collections::VecDeque;

use crate::settings::FRAME_BITS;

/// A UART that is clocked along with a [`Soc`](super::Soc).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SerialPort {
    clocks_per_bit: u32,
    unsent: VecDeque<u8>,
    /// The clocks for which the first unsent byte has been on the line.
    sent_clocks: u32,
    /// The clocks since a start bit began, and the levels sampled since.
    receiving: Option<(u32, u32)>,
}

impl SerialPort {
    /// An idle port.
    pub fn new(clocks_per_bit: u32) -> Self {
        Self {
            clocks_per_bit: clocks_per_bit.max(1),
            unsent: VecDeque::new(),
            sent_clocks: 0,
            receiving: None,
        }
    }

    /// Queues bytes, which are sent with no gap between them.
    pub fn send(&mut self, bytes: &[u8]) {
        self.unsent.extend(bytes);
    }

    /// Whether no byte is queued or on its way, in either direction.
    pub fn is_idle(&self) -> bool {
        self.unsent.is_empty() && self.receiving.is_none()
    }

    /// The level to put on the system's `uart_rx` in the next cycle.
    pub fn drive(&mut self) -> bool {
        let Some(&byte) = self.unsent.front() else {
            return true;
        };
        let frame = 1 << 9 | u32::from(byte) << 1;
        let level = frame >> (self.sent_clocks / self.clocks_per_bit) & 1 == 1;
        self.sent_clocks += 1;
        if self.sent_clocks == FRAME_BITS * self.clocks_per_bit {
            self.sent_clocks = 0;
            self.unsent.pop_front();
        }
        level
    }

    /// Takes a cycle's level of the system's `uart_tx`, and gives the byte that it completes.
    pub fn sample(&mut self, level: bool) -> Option<u8> {
        let (clocks, mut frame) = self.receiving.or((!level).then_some((0, 0)))?;
        let bit = clocks / self.clocks_per_bit;
        if clocks % self.clocks_per_bit == self.clocks_per_bit / 2 {
            frame |= u32::from(level) << bit;
            if bit == FRAME_BITS - 1 {
                self.receiving = None;
                return level.then_some((frame >> 1) as u8);
            }
        }
        self.receiving = Some((clocks + 1, frame));
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_comes_back_through_a_loop() {
        let bytes: Vec<u8> = (0..=255).collect();
        let mut port = SerialPort::new(9);
        port.send(&bytes);
        let echo = (0..256 * 90).filter_map(|_| {
            let level = port.drive();
            port.sample(level)
        });
        assert_eq!(echo.collect::<Vec<_>>(), bytes);
        assert!(port.is_idle());
    }
}
