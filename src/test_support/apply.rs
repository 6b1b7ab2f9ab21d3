//! Runs chosen stages on IR that is given as text.

use super::printed;
use crate::compiler::{backend, calls, jumps, link, opt, split};
use crate::ir::interpret::{self, End, Outcome};
use crate::ir::text::parse::{self, Program};
use crate::ir::{Function, Module, View, verify};
use crate::os::build;

/// Far more than any test needs.
const MOST_BLOCKS: u64 = 1_000_000;

/// The IR after `stages`, or `None` if it is the same as before.
///
/// After each stage the IR has to be valid, and to do with each of `inputs` what it did at first.
pub fn apply(text: &str, stages: &[&str], inputs: &[&str]) -> Result<Option<String>, String> {
    let mut program = parse::program(text)?;
    let before = printed(program.view());
    let expected = outcomes(program.view(), inputs)?;
    let first = &program.view().functions()[0];
    let original = first.has_computed_jumps().then(|| first.clone());
    for &stage in stages {
        program = after(program, stage, original.as_ref()).map_err(|error| error.to_string())?;
        let actual =
            outcomes(program.view(), inputs).map_err(|problem| format!("after `{stage}`: {problem}"))?;
        if actual != expected {
            return Err(format!("after `{stage}`, the IR gives {actual:?} and not {expected:?}"));
        }
    }
    Ok(Some(printed(program.view())).filter(|text| *text != before))
}

/// Compiles `speculative` as it is, with `replay` to start again in. Neither may fault, since they have no places.
pub fn executable(speculative: &str, replay: &str) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let (Program::Module(mut module), Program::Module(replay)) =
        (parse::program(speculative)?, parse::program(replay)?)
    else {
        return Err("only a module can be compiled".into());
    };
    module.replay = Some(Box::new(replay));
    let options = build::default_options();
    let object = backend::object(&module, Vec::new(), &options.generator()?, None)?;
    Ok(link::link(&object, link::runtimes::find(options.target.triple())?, false)?)
}

fn after(
    program: Program,
    stage: &str,
    original: Option<&Function>,
) -> Result<Program, Box<dyn std::error::Error>> {
    let misplaced = format!("no stage called `{stage}` can come here");
    match program {
        Program::Lowered(mut lowered) => {
            match stage {
                "inlining" => calls::inlining::run(&mut lowered)?,
                "target_prediction" => jumps::target_prediction::run(&mut lowered),
                "leaf_inlining" => _ = jumps::leaf_inlining::run(&mut lowered),
                "jump_tables" => _ = jumps::jump_tables::run(&mut lowered),
                "native_calls" => return Ok(Program::Module(calls::make_native(lowered)?)),
                "split" => {
                    return Ok(Program::Module(match original {
                        Some(original) => jumps::into_two_copies(lowered, original.clone()),
                        None => split::into_pieces(Module::new(vec![lowered.function], lowered.regions)),
                    }));
                }
                _ => return Err(misplaced.into()),
            }
            Ok(Program::Lowered(lowered))
        }
        Program::Module(mut module) => {
            let pass = opt::PIPELINE
                .iter()
                .chain(opt::FOR_REPLAY)
                .chain([&opt::EQUALITIES])
                .find(|pass| pass.name == stage)
                .ok_or(misplaced)?;
            opt::run(&mut module, &[*pass], 1);
            Ok(Program::Module(module))
        }
    }
}

fn outcomes(view: View<'_>, inputs: &[&str]) -> Result<Vec<Outcome>, String> {
    verify::program(view)?;
    let mut outcomes = Vec::new();
    for input in inputs {
        let outcome = interpret::run(view, input.as_bytes(), MOST_BLOCKS);
        if let End::Broken(problem) = outcome.end {
            return Err(format!("with the input `{input}`, {problem}"));
        }
        outcomes.push(outcome);
    }
    Ok(outcomes)
}
