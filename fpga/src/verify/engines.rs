//! The `model` engine against the `rtl` engine, instruction by instruction.

use std::fmt::Debug;

use hamblin_isa::VARIABLES;
use hamblin_sim::rtl::Rtl;
use hamblin_sim::{
    Engine, LoadError, MemoryConsole, Model, Retirement, Settings, Status, Stimulus,
};

/// The first thing in which the two engines differ.
#[derive(Debug, PartialEq, Eq)]
pub struct Difference {
    pub cycle: u64,
    /// The address of the last instruction that the model ran.
    pub pc: u32,
    pub what: String,
    pub in_model: String,
    pub in_rtl: String,
}

impl std::fmt::Display for Difference {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self {
            cycle,
            pc,
            what,
            in_model,
            in_rtl,
        } = self;
        write!(
            f,
            "cycle {cycle}, after the instruction at {pc:#06x}: {what} is {in_model} in model and {in_rtl} in rtl"
        )
    }
}

/// An engine with a console of its own.
struct Side<'a> {
    engine: &'a mut dyn Engine,
    console: MemoryConsole,
}

/// Runs `program` on both engines. If they agree, gives one of them as it ended.
pub fn agree(
    machine: &Settings,
    program: &[u8],
    input: &[u8],
    stimulus: &Stimulus,
    limit: u64,
) -> Result<Result<Model, Difference>, LoadError> {
    let (mut model, mut rtl) = (Model::new(machine, program)?, Rtl::new(machine, program)?);
    model.set_stimulus(stimulus.clone());
    rtl.set_stimulus(stimulus.clone());
    Ok(compare([&mut model.clone(), &mut rtl, &mut model], input, limit).map(|()| model))
}

/// Steps both engines until they stop or reach `limit`.
///
/// `unpaused` is a second model, which runs in one piece and so takes its fast path.
fn compare(engines: [&mut dyn Engine; 3], input: &[u8], limit: u64) -> Result<(), Difference> {
    let [mut model, mut rtl, mut unpaused] = engines.map(|engine| Side {
        engine,
        console: MemoryConsole::new(input),
    });
    let mut pc = 0;
    loop {
        let steps = [&mut model, &mut rtl].map(|side| side.engine.step(&mut side.console, limit));
        pc = steps[0].map_or(pc, |step| step.pc);
        let cycle = model.engine.cycles().min(rtl.engine.cycles());
        let at = Place { cycle, pc };
        match steps {
            [Some(by_model), Some(by_rtl)] => at.same_step([by_model, by_rtl])?,
            _ => {
                at.same_state([&model, &rtl])?;
                unpaused.engine.run(&mut unpaused.console, limit);
                return at.same_state([&unpaused, &rtl]);
            }
        }
    }
}

struct Place {
    cycle: u64,
    pc: u32,
}

impl Place {
    fn same<T: PartialEq + Debug>(
        &self,
        what: impl ToString,
        [model, rtl]: [T; 2],
    ) -> Result<(), Difference> {
        if model == rtl {
            return Ok(());
        }
        let show = |value: T| {
            let text = format!("{value:?}");
            text.strip_prefix("Some(")
                .and_then(|inner| inner.strip_suffix(')'))
                .unwrap_or(&text)
                .to_owned()
        };
        Err(Difference {
            cycle: self.cycle,
            pc: self.pc,
            what: what.to_string(),
            in_model: show(model),
            in_rtl: show(rtl),
        })
    }

    fn same_step(&self, steps: [Retirement; 2]) -> Result<(), Difference> {
        self.same("pc", steps.map(|step| step.pc))?;
        self.same("the status", steps.map(|step| step.status))?;
        self.same("the cycle count", steps.map(|step| step.cycle))?;
        self.same("the entry to a handler", steps.map(|step| step.entry))?;
        self.same("depth", steps.map(|step| step.depth))?;
        self.same("n1", steps.map(|step| step.n1.map(u32::cast_signed)))?;
        self.same("n2", steps.map(|step| step.n2.map(u32::cast_signed)))
    }

    fn same_state(&self, sides: [&Side; 2]) -> Result<(), Difference> {
        let engines = sides.map(|side| &*side.engine);
        self.same::<Status>("the status", engines.map(Engine::status))?;
        self.same("pc", engines.map(Engine::pc))?;
        self.same("the cycle count", engines.map(Engine::cycles))?;
        self.same(
            "the count of instructions",
            engines.map(Engine::instructions),
        )?;
        self.same("the stack", engines.map(Engine::stack))?;
        self.same("the return stack", engines.map(Engine::return_stack))?;
        self.same("the greatest depth", engines.map(Engine::max_depth))?;
        self.same("leds", engines.map(Engine::leds))?;
        self.same(
            "the pins that are driven, and high,",
            engines.map(Engine::pins),
        )?;
        for number in 0..VARIABLES as u8 {
            self.same(
                format_args!("g{number}"),
                engines.map(|engine| engine.global(number)),
            )?;
        }
        for address in (0..).take_while(|&address| engines[0].byte(address).is_some()) {
            self.same(
                format_args!("the byte at {address:#06x}"),
                engines.map(|engine| engine.byte(address)),
            )?;
        }
        let outputs = sides.map(|side| &side.console.output);
        (0..outputs[0].len().max(outputs[1].len())).try_for_each(|index| {
            self.same(
                format_args!("byte {index} of the output"),
                outputs.map(|output| output.get(index)),
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use hamblin_asm::Assembly;

    use super::*;

    /// What is reported when the engines are given different programs.
    fn difference(for_model: &str, for_rtl: &str) -> String {
        let bytes = |text| {
            Assembly::parse(text, "test.s")
                .unwrap()
                .assemble()
                .unwrap()
                .bytes
        };
        let settings = Settings::default();
        let mut model = Model::new(&settings, &bytes(for_model)).unwrap();
        let mut rtl = Rtl::new(&settings, &bytes(for_rtl)).unwrap();
        compare([&mut model.clone(), &mut rtl, &mut model], b"", 100)
            .unwrap_err()
            .to_string()
    }

    #[test]
    fn a_wrong_result_is_named_with_its_cycle() {
        assert_eq!(
            difference("lit 5\nlit 2\nadd\nhalt", "lit 5\nlit 2\nsub\nhalt"),
            "cycle 3, after the instruction at 0x0002: n1 is 7 in model and 3 in rtl"
        );
    }

    #[test]
    fn a_difference_that_never_reaches_the_stack_is_found_at_the_end() {
        assert!(
            difference("lit 5\nset g8\nhalt", "lit 5\nset g9\nhalt")
                .ends_with("g8 is 5 in model and 0 in rtl")
        );
    }
}
