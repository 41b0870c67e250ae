//! The hardware as Verilog.

use hamblin_hdl::soc::WishboneCore;
pub use hamblin_netlist::Verilog;
use rust_hdl::prelude::Block;

/// A top module of the whole system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Top {
    /// With the serial line, the LEDs and the buttons.
    Soc,
    /// With the pins, the interrupt lines and the bus too.
    Mcu,
    /// With the flash memory's port too, for a board's top module to choose from.
    System,
}

impl Top {
    /// The module's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Soc => "hamblin_soc",
            Self::Mcu => "hamblin_mcu",
            Self::System => "hamblin_system",
        }
    }

    /// Its ports.
    pub(crate) fn ports(self) -> impl Iterator<Item = &'static str> {
        const OF_SOC: &str = "clk rst uart_rx uart_tx leds buttons halted trapped";
        const OF_MCU: &str = "pins_i pins_o pins_oe irq wb_cyc_o wb_stb_o wb_we_o wb_adr_o wb_sel_o wb_dat_o wb_dat_i wb_ack_i wb_err_i";
        let of_mcu = OF_MCU.split(' ').filter(move |_| self != Self::Soc);
        let of_system = crate::board::FLASH_PORTS
            .into_iter()
            .filter(move |_| self == Self::System);
        OF_SOC.split(' ').chain(of_mcu).chain(of_system)
    }

    /// The ports that it lacks.
    pub(crate) fn without(self) -> Vec<(&'static str, u64)> {
        let lacking = Self::System
            .ports()
            .filter(|port| self.ports().all(|it| it != *port));
        lacking.map(|port| (port, 0)).collect()
    }
}

fn heading(name: &str) -> String {
    let (version, licence) = (env!("CARGO_PKG_VERSION"), env!("CARGO_PKG_LICENSE"));
    format!(
        "{name}, from Hamblin {version}. Licence: {licence}.\nIt is generated from the description in rust-hdl, so make changes there."
    )
}

/// `block` as the one module `name`, cut down by `facts`, with a comment that says what it is `about`.
pub(crate) fn fitted(
    block: &dyn Block,
    name: &str,
    about: &str,
    ports: &[(String, String)],
    facts: &[(String, Vec<u64>)],
) -> String {
    let heading = &format!("{}\n\n{about}", heading(name));
    let fit = hamblin_netlist::Fit {
        name,
        heading,
        ports,
        facts,
    };
    hamblin_netlist::fit(block, &fit).unwrap_or_else(|fault| panic!("{fault}"))
}

/// One self-contained Verilog-2005 file, in which `block` is the module `name`, but for the ports
/// in `without`. The names of the other modules begin with that too.
///
/// # Panics
/// If the description has a statement that cannot be written, which the tests rule out.
pub fn of(block: &dyn Block, name: &str, without: &[(&str, u64)]) -> Verilog {
    let heading = &heading(name);
    let top = hamblin_netlist::Top {
        name,
        heading,
        without,
    };
    hamblin_netlist::verilog(block, &top, &hamblin_hdl::sources())
        .unwrap_or_else(|fault| panic!("{fault}"))
}

/// `hamblin_core`, the bare processor on a Wishbone bus.
pub fn core(fpu: bool, memory_bytes: u32) -> Verilog {
    of(
        &WishboneCore::new(fpu, memory_bytes as usize),
        "hamblin_core",
        &[],
    )
}
