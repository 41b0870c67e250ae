//! The speeds that the serial line can have.

/// The serial line's speed unless another is asked for.
pub const DEFAULT_BAUD: u32 = 115_200;

/// The clocks in a bit, if the UART can come close enough to `baud`.
pub(crate) fn check_baud(clock_hz: u32, baud: u32) -> Result<u32, String> {
    /// A frame is lost at about 5 %, which the two ends of the line must share.
    const TOLERANCE: f64 = 0.025;
    let exact = f64::from(clock_hz) / f64::from(baud);
    let clocks = exact.round();
    if !(8.0..=65536.0).contains(&clocks) {
        let (least, most) = (clock_hz.div_ceil(65536), clock_hz / 8);
        Err(format!(
            "must be from {least} to {most} with a clock of {clock_hz} Hz"
        ))
    } else if (exact / clocks - 1.0).abs() > TOLERANCE {
        let nearest = (f64::from(clock_hz) / clocks).round();
        Err(format!(
            "cannot be {baud} with a clock of {clock_hz} Hz; the nearest is {nearest}"
        ))
    } else {
        Ok(clocks as u32)
    }
}
