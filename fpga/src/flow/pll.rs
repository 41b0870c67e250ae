//! Makes the processor's clock from the board's oscillator, through the family's PLL if they differ.

use std::ops::RangeInclusive;

use crate::board::{Description, Family};
use crate::error::{Error, Result};

/// How far from the wanted frequency a PLL's may be.
const TOLERANCE: f64 = 0.05;

/// The clock that a board will really give the processor.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    pub hz: u32,
    pll: Option<Dividers>,
}

/// The oscillator is divided by `input` and multiplied by `feedback`; `output` divides the VCO.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Dividers {
    input: u32,
    feedback: u32,
    output: u32,
}

/// What a family's PLL can do. Frequencies are in MHz.
struct Limits {
    inputs: RangeInclusive<u32>,
    feedbacks: RangeInclusive<u32>,
    outputs: Vec<u32>,
    detector: RangeInclusive<f64>,
    vco: RangeInclusive<f64>,
    clock: RangeInclusive<f64>,
    /// Whether the feedback is taken after the output divider, and not from the VCO.
    feedback_from_output: bool,
}

impl Limits {
    fn of(family: Family) -> Self {
        match family {
            Family::Ice40 => Self {
                inputs: 1..=16,
                feedbacks: 1..=128,
                outputs: vec![2, 4, 8, 16, 32, 64],
                detector: 10.0..=133.0,
                vco: 533.0..=1066.0,
                clock: 16.0..=275.0,
                feedback_from_output: false,
            },
            Family::Ecp5 => Self {
                inputs: 1..=128,
                feedbacks: 1..=80,
                outputs: (1..=128).collect(),
                detector: 10.0..=400.0,
                vco: 400.0..=800.0,
                clock: 10.0..=400.0,
                feedback_from_output: false,
            },
            Family::Gowin => Self {
                inputs: 1..=64,
                feedbacks: 1..=64,
                outputs: vec![2, 4, 8, 16, 32, 48, 64, 80, 96, 112, 128],
                detector: 3.0..=400.0,
                vco: 400.0..=1200.0,
                clock: 3.125..=600.0,
                feedback_from_output: true,
            },
            Family::Xilinx7 => Self {
                inputs: 1..=56,
                feedbacks: 2..=64,
                outputs: (1..=128).collect(),
                detector: 19.0..=450.0,
                vco: 800.0..=1600.0,
                clock: 6.25..=464.0,
                feedback_from_output: false,
            },
        }
    }

    fn dividers(&self) -> impl Iterator<Item = Dividers> {
        self.inputs.clone().flat_map(move |input| {
            self.feedbacks.clone().flat_map(move |feedback| {
                self.outputs.iter().map(move |&output| Dividers {
                    input,
                    feedback,
                    output,
                })
            })
        })
    }

    /// The frequencies of the VCO and of the clock, if the PLL can run with these dividers.
    fn frequencies(&self, oscillator: f64, dividers: Dividers) -> Option<(f64, f64)> {
        let detector = oscillator / f64::from(dividers.input);
        let locked = detector * f64::from(dividers.feedback);
        let output = f64::from(dividers.output);
        let vco = if self.feedback_from_output {
            locked * output
        } else {
            locked
        };
        let clock = vco / output;
        (self.detector.contains(&detector)
            && self.vco.contains(&vco)
            && self.clock.contains(&clock))
        .then_some((vco, clock))
    }
}

fn mhz(hz: u32) -> f64 {
    f64::from(hz) / 1e6
}

impl Clock {
    /// The nearest that the board can come to `wanted_hz`.
    pub fn nearest(board: &Description, wanted_hz: u32) -> Result<Self> {
        let best = Self::least_by(board, |hz| hz.abs_diff(wanted_hz));
        if f64::from(best.hz.abs_diff(wanted_hz)) > f64::from(wanted_hz) * TOLERANCE {
            return Err(
                Error::new(format!("this board cannot make a clock of {wanted_hz} Hz"))
                    .hint(format!("the nearest that it can make is {} Hz", best.hz)),
            );
        }
        Ok(best)
    }

    /// The fastest that the board can make of those that are `allowed`.
    pub fn fastest(board: &Description, allowed: impl Fn(u32) -> bool) -> Option<Self> {
        let best = Self::least_by(
            board,
            |hz| if allowed(hz) { u32::MAX - hz } else { u32::MAX },
        );
        allowed(best.hz).then_some(best)
    }

    fn least_by(board: &Description, cost: impl Fn(u32) -> u32) -> Self {
        let direct = Self {
            hz: board.oscillator_hz,
            pll: None,
        };
        let limits = Limits::of(board.family);
        let middle = limits.vco.start().midpoint(*limits.vco.end());
        // Of equal clocks, the steadiest has the fastest phase detector and the VCO in mid-range.
        let (_, best) = limits
            .dividers()
            .filter_map(|dividers| {
                let (vco, clock) = limits.frequencies(direct.mhz(), dividers)?;
                let clock = Self {
                    hz: (clock * 1e6).round() as u32,
                    pll: Some(dividers),
                };
                Some(((dividers.input, (vco - middle).abs() as u32), clock))
            })
            .chain([((0, 0), direct)])
            .min_by_key(|&(unsteadiness, clock)| (cost(clock.hz), unsteadiness))
            .unwrap_or(((0, 0), direct));
        best
    }

    /// The frequency in MHz.
    pub fn mhz(&self) -> f64 {
        mhz(self.hz)
    }

    /// Verilog that drives the wires `clock` and `locked` from the port `clk`.
    pub fn verilog(&self, board: &Description) -> String {
        let Some(dividers) = self.pll else {
            return "    assign clock = clk;\n    assign locked = 1'b1;\n".into();
        };
        let oscillator = mhz(board.oscillator_hz);
        match board.family {
            Family::Ice40 => dividers.ice40(oscillator, board.pll_pad),
            Family::Ecp5 => dividers.ecp5(oscillator, self.mhz()),
            Family::Gowin => {
                dividers.gowin(oscillator, board.series.as_deref().unwrap_or_default())
            }
            Family::Xilinx7 => dividers.xilinx7(oscillator),
        }
    }
}

impl Dividers {
    fn ice40(self, oscillator: f64, from_pad: bool) -> String {
        let (primitive, port) = if from_pad {
            ("PAD", "PACKAGEPIN")
        } else {
            ("CORE", "REFERENCECLK")
        };
        let (divr, divf, divq) = (self.input - 1, self.feedback - 1, self.output.ilog2());
        let detector = oscillator / f64::from(self.input);
        let filter = 1 + [17.0, 26.0, 44.0, 66.0, 101.0].partition_point(|&edge| edge <= detector);
        format!(
            r#"    SB_PLL40_{primitive} #(
        .FEEDBACK_PATH("SIMPLE"), .DIVR(4'd{divr}), .DIVF(7'd{divf}), .DIVQ(3'd{divq}), .FILTER_RANGE(3'd{filter})
    ) pll (.{port}(clk), .PLLOUTGLOBAL(clock), .LOCK(locked), .RESETB(1'b1), .BYPASS(1'b0));
"#
        )
    }

    /// One output closes the loop and another is the clock, which can so be any fraction of the VCO.
    fn ecp5(self, oscillator: f64, clock: f64) -> String {
        let Self {
            input,
            feedback,
            output,
        } = self;
        let (loop_phase, phase) = (feedback - 1, output - 1);
        let detector = oscillator / f64::from(input);
        format!(
            r#"    wire pll_loop;
    (* FREQUENCY_PIN_CLKI = "{oscillator}", FREQUENCY_PIN_CLKOP = "{detector}", FREQUENCY_PIN_CLKOS = "{clock}",
       ICP_CURRENT = "12", LPF_RESISTOR = "8", MFG_ENABLE_FILTEROPAMP = "1", MFG_GMCREF_SEL = "2" *)
    EHXPLLL #(
        .CLKI_DIV({input}), .CLKFB_DIV(1), .FEEDBK_PATH("CLKOP"),
        .CLKOP_ENABLE("ENABLED"), .CLKOP_DIV({feedback}), .CLKOP_CPHASE({loop_phase}),
        .CLKOS_ENABLE("ENABLED"), .CLKOS_DIV({output}), .CLKOS_CPHASE({phase})
    ) pll (
        .CLKI(clk), .CLKOP(pll_loop), .CLKFB(pll_loop), .CLKOS(clock), .LOCK(locked), .RST(1'b0), .STDBY(1'b0),
        .PHASESEL0(1'b0), .PHASESEL1(1'b0), .PHASEDIR(1'b1), .PHASESTEP(1'b1), .PHASELOADREG(1'b1),
        .PLLWAKESYNC(1'b0), .ENCLKOP(1'b0)
    );
"#
        )
    }

    fn gowin(self, oscillator: f64, series: &str) -> String {
        let (idiv, fbdiv, odiv) = (self.input - 1, self.feedback - 1, self.output);
        format!(
            r#"    rPLL #(
        .DEVICE("{series}"), .FCLKIN("{oscillator}"), .IDIV_SEL({idiv}), .FBDIV_SEL({fbdiv}), .ODIV_SEL({odiv})
    ) pll (
        .CLKIN(clk), .CLKOUT(clock), .LOCK(locked), .RESET(1'b0), .RESET_P(1'b0), .CLKFB(1'b0),
        .FBDSEL(6'd0), .IDSEL(6'd0), .ODSEL(6'd0), .PSDA(4'd0), .DUTYDA(4'd0), .FDLY(4'd0)
    );
"#
        )
    }

    fn xilinx7(self, oscillator: f64) -> String {
        let Self {
            input,
            feedback,
            output,
        } = self;
        let period = 1000.0 / oscillator;
        format!(
            r#"    wire feedback, unbuffered;
    PLLE2_BASE #(
        .CLKIN1_PERIOD({period:.3}), .DIVCLK_DIVIDE({input}), .CLKFBOUT_MULT({feedback}), .CLKOUT0_DIVIDE({output})
    ) pll (
        .CLKIN1(clk), .CLKFBIN(feedback), .CLKFBOUT(feedback), .CLKOUT0(unbuffered), .LOCKED(locked),
        .RST(1'b0), .PWRDWN(1'b0)
    );
    BUFG buffer (.I(unbuffered), .O(clock));
"#
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::board::Board;

    fn nearest(board: &str, hz: u32) -> Option<(u32, Option<[u32; 3]>)> {
        let clock = Clock::nearest(&Board::named(board).description, hz).ok()?;
        Some((
            clock.hz,
            clock.pll.map(|pll| [pll.input, pll.feedback, pll.output]),
        ))
    }

    #[test]
    fn the_dividers_are_those_of_icepll_and_gowin_pll() {
        assert_eq!(
            nearest("icebreaker", 24_000_000),
            Some((24_000_000, Some([1, 64, 32])))
        );
        assert_eq!(
            nearest("tangnano9k", 36_000_000),
            Some((36_000_000, Some([3, 4, 16])))
        );
    }

    #[test]
    fn an_ecp5s_phase_detector_gets_at_least_10_mhz() {
        assert_eq!(
            nearest("ulx3s", 50_000_000),
            Some((50_000_000, Some([1, 24, 12])))
        );
        for wanted in (10..100).map(|mhz| mhz * 1_000_000) {
            let (hz, dividers) = nearest("ulx3s", wanted).unwrap();
            let [input, feedback, output] = dividers.unwrap_or([1, 16, 16]);
            assert!(
                input <= 2 && (400..=800).contains(&(25 * feedback / input)),
                "{wanted}"
            );
            assert_eq!(
                hz,
                (25e6 * f64::from(feedback) / f64::from(input * output)).round() as u32
            );
            assert!(hz.abs_diff(wanted) < wanted / 100, "{wanted}");
        }
    }

    #[test]
    fn the_oscillators_own_frequency_needs_no_pll() {
        assert_eq!(nearest("ulx3s", 25_000_000), Some((25_000_000, None)));
    }

    #[test]
    fn a_clock_is_near_the_wanted_one_or_refused() {
        assert_eq!(nearest("hx8k", 20_000_000).unwrap().0, 19_875_000);
        assert_eq!(nearest("hx8k", 1_000_000), None);
        assert_eq!(nearest("hx8k", 0), None);
    }
}
