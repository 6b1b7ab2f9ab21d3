//! `gfsc FILE`: writes an executable, or one of the stages on the way to it.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::arguments::{BuildArguments, Stage};
use super::{Failure, Outcome, load, output};
use crate::backend::text;
use crate::compile::{self, Bug, BuildOptions};
use crate::lang::{LANGUAGES, Loaded, Style};
use crate::os::files::{Disk, Input};
use crate::os::{self, output_file, stream};
use crate::source::Files;
use crate::text::shown;
use crate::{ir, partition};

pub fn build(arguments: &BuildArguments) -> Outcome {
    let file = arguments.file.as_deref().unwrap_or(Path::new("-"));
    let target = target(file, arguments)?;
    let loaded = load(file, &arguments.language.settings())?;
    output::protect_sources(&target, &loaded, &[file])?;
    if arguments.output.is_none() && is_text_file(&target) {
        return Err(Failure::of(format!(
            "{} exists and is not an executable; name the output with -o",
            shown(&target)
        )));
    }
    let options = BuildOptions {
        debug_info: arguments.debug_info.then(os::build::debug_info),
        ..arguments.code.options()
    };
    let Some(stage) = arguments.emit else {
        let bytes = os::build::executable(&loaded, &options, arguments.code.linker()).map_err(Failure::of)?;
        output::write_file(&target, &bytes, true)?;
        announce(&target, &format!("; run it with {}", command_for(&target)));
        return Ok(0);
    };
    let extension = target.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let Some(bytes) = produce(&loaded, &options, stage, &extension).map_err(Failure::of)? else {
        let others: Vec<&str> =
            LANGUAGES.iter().filter(|other| other.has_bytecode()).map(|other| other.title).collect();
        return Err(Failure::of(format!(
            "{} has no bytecode; only {} do",
            loaded.language.title,
            others.join(" and ")
        )));
    };
    output::write_file(&target, &bytes, false)?;
    announce(&target, "");
    Ok(0)
}

fn announce(target: &Path, advice: &str) {
    if target != "-" && Disk.is_file(target) {
        output::reassure(&format!("wrote {}{advice}", shown(target.strip_prefix(".").unwrap_or(target))));
    }
}

/// What to type in a shell, which does not look for a bare name in the current folder.
fn command_for(executable: &Path) -> String {
    let is_bare = executable.components().count() == 1;
    let path = shown(&if is_bare { Path::new(".").join(executable) } else { executable.to_owned() });
    let is_plain = |character: char| character.is_alphanumeric() || "/._-+".contains(character);
    if path.chars().all(is_plain) { path } else { format!("'{}'", path.replace('\'', r"'\''")) }
}

fn target(file: &Path, arguments: &BuildArguments) -> Result<PathBuf, Failure> {
    let is_binary = matches!(arguments.emit, None | Some(Stage::Obj | Stage::Bytecode));
    match (&arguments.output, arguments.emit) {
        (Some(path), _) if is_binary && is_terminal(path) => {
            Err(Failure::Usage("binary output would garble the terminal; give -o a file's name".to_owned()))
        }
        (Some(path), _) => Ok(path.clone()),
        (None, None) if file == "-" => Ok("a.out".into()),
        (None, None) => Ok(Path::new(".").join(file.file_stem().unwrap_or_default())),
        (None, _) if is_binary => Err(Failure::Usage("this stage is binary, so it needs -o OUT".to_owned())),
        (None, _) => Ok("-".into()),
    }
}

fn is_terminal(path: &Path) -> bool {
    if path == "-" { stream::output().is_terminal() } else { output_file::is_terminal(path) }
}

/// A name that the user did not choose may replace an earlier build, but not their notes.
fn is_text_file(path: &Path) -> bool {
    let mut start = [0; 4];
    let is_executable = |start: [u8; 4]| matches!(&start, b"\x7fELF" | b"\xcf\xfa\xed\xfe");
    path != "-"
        && Disk.is_file(path)
        && Input::open(path)
            .and_then(|mut file| file.read(&mut start))
            .is_ok_and(|count| count > 0 && !is_executable(start))
}

/// `None` if the language does not have this stage.
fn produce(
    loaded: &Loaded,
    options: &BuildOptions,
    stage: Stage,
    extension: &str,
) -> Result<Option<Vec<u8>>, Bug> {
    let describe = |position| loaded.comment(position);
    Ok(Some(match stage {
        Stage::Obj => compile::object(loaded, options)?,
        Stage::Ir => {
            ir::print::program(ir::View::Module(&compile::module(loaded, options)?), &describe).into()
        }
        Stage::Passes => passes(loaded, options)?.into(),
        Stage::Clif => {
            text::clif(&compile::module(loaded, options)?, &options.generator()?, &describe)?.into()
        }
        Stage::Asm => {
            text::assembly(&compile::module(loaded, options)?, &options.generator()?, &describe)?.into()
        }
        Stage::Dot => {
            let mut lowered = loaded.program.lower(None, Style::Hopeful);
            partition::targets::from_hints(&mut lowered);
            ir::dot::graph(&lowered, &describe).into()
        }
        Stage::Bytecode => return Ok(loaded.program.bytecode(extension)),
        Stage::Listing => {
            return Ok(loaded
                .program
                .listing()
                .map(|lines| lines.into_iter().map(|(_, line)| line + "\n").collect::<String>().into()));
        }
    }))
}

fn passes(loaded: &Loaded, options: &BuildOptions) -> Result<String, Bug> {
    let (mut sections, mut is_replay) = (Vec::new(), false);
    compile::watched_module(loaded, options, &mut |stage, view| {
        is_replay |= stage == compile::REPLAY;
        if is_replay {
            return;
        }
        // No pass touches the general copy, so it is shown only when it is made.
        let shown = view.functions().iter().filter(|function| function.hot || stage == "partition").count();
        let text = ir::print::functions(view, shown, &|position| loaded.comment(position));
        sections.push(format!(";; {stage}\n\n{text}"));
    })?;
    Ok(sections.join("\n"))
}
