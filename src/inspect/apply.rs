//! Runs chosen stages on IR that is given as text.

use super::printed;
use crate::compiler::{self, backend, calls, jumps, link, opt, split};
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
        program = after(program, stage, original.as_ref())?;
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

fn after(program: Program, stage: &str, original: Option<&Function>) -> Result<Program, String> {
    let misplaced = || format!("no stage called `{stage}` can come here");
    match program {
        Program::Lowered(lowered) if stage == "split" => Ok(Program::Module(match original {
            Some(original) => jumps::into_two_copies(lowered, original.clone()),
            None => split::into_pieces(Module::new(vec![lowered.function], lowered.regions)),
        })),
        Program::Lowered(mut lowered) if stage == "inlining" => calls::inlining::run(&mut lowered)
            .map(|()| Program::Lowered(lowered))
            .map_err(|reason| reason.to_string()),
        Program::Lowered(lowered) if stage == "native_calls" => {
            calls::make_native(lowered).map(Program::Module).map_err(|reason| reason.to_string())
        }
        Program::Lowered(mut lowered) => {
            let (_, predict) =
                compiler::TARGET_PREDICTION.iter().find(|(name, _)| *name == stage).ok_or_else(misplaced)?;
            predict(&mut lowered);
            Ok(Program::Lowered(lowered))
        }
        Program::Module(mut module) if stage == "equalities" => {
            module.functions.iter_mut().for_each(opt::equalities::run);
            Ok(Program::Module(module))
        }
        Program::Module(mut module) => {
            let pass = opt::PIPELINE.iter().find(|pass| pass.name == stage).ok_or_else(misplaced)?;
            opt::optimise(&mut module, &[*pass], 1);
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
