//! The program that is built into a system.

use hamblin_asm::Type;
use hamblin_fpga::fit::Fitted;
use hamblin_fpga::{Firmware, System};

use crate::error::{Error, Result};
use crate::program::{CompileArgs, Input, ProgramArgs};

const CALCULATOR: &str = include_str!("../../programs/calculator.rpn");
const GREETING: &str = r#"." Hamblin is ready for hamblin load." 13 emit cr"#;

/// The text or the image of a program to build in, and how to compile it.
pub struct Choice {
    pub input: Input,
    compile: CompileArgs,
}

impl Choice {
    /// The user's program.
    pub fn given(given: &ProgramArgs) -> Result<Self> {
        Ok(Self {
            input: given.input()?,
            compile: given.compile.clone(),
        })
    }

    /// The user's program, or else the calculator, or a greeting without an FPU.
    pub fn or_built_in(given: &ProgramArgs, system: &System) -> Result<Self> {
        let mut compile = given.compile.clone();
        // These flags speak of a program of the user's own, so with them one must be given.
        if given.is_given() || compile.infix || !compile.set.is_empty() {
            return Self::given(given);
        }
        compile.small = true;
        let input = Input::source(
            "the built-in program",
            if system.fpu { CALCULATOR } else { GREETING },
        );
        Ok(Self { input, compile })
    }

    /// The program for a `system` that is cut to fit it. With no monitor, it prints its own final stack.
    pub fn fitted(&self, system: &System) -> Result<Fitted> {
        let compile = CompileArgs {
            print_stack: true,
            small: true,
            ..self.compile.clone()
        };
        Ok(Fitted::new(self.input.compile(
            &compile,
            &system.settings()?,
            "--fit",
        )?)?)
    }

    /// The program for `system`, whose final stack someone is to read.
    pub fn firmware(&self, system: &System) -> Result<Firmware> {
        let firmware = self.unread_firmware(system)?;
        if firmware
            .image
            .map
            .result
            .iter()
            .any(|ty| matches!(ty, Type::I64 | Type::F64))
        {
            let error = Error::new("a board cannot print a result of 64 bits by itself");
            return Err(error.hint("`hamblin load` shows one, or the program can print it"));
        }
        Ok(firmware)
    }

    /// The same, even if a result of 64 bits then comes out as two ints.
    ///
    /// The monitor prints a final stack as ints. So source that ends with reals is compiled to print
    /// them itself, which shares the code with its own `.`, and an image gets a printer beside it.
    pub fn unread_firmware(&self, system: &System) -> Result<Firmware> {
        let load = |print_stack| -> Result<_> {
            let compile = CompileArgs {
                print_stack,
                ..self.compile.clone()
            };
            Ok(self.input.load(&compile, &system.settings()?)?.image)
        };
        let mut image = load(false)?;
        if image.map.result.contains(&Type::Real) {
            image = load(true)?;
        }
        let printer = image
            .map
            .result
            .contains(&Type::Real)
            .then(|| hamblin_rpn::printer(&image.map.result));
        Ok(Firmware {
            printer: printer.transpose()?,
            image,
        })
    }
}
