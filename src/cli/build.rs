//! `gfsc FILE`: writes an executable, or one of the stages on the way to it.

use std::io::Read;
use std::path::{Path, PathBuf, is_separator};

use super::arguments::{BuildArguments, Stage};
use super::{Failure, Outcome, output, parse, reported, started};
use crate::base::source::{Files, extension_of};
use crate::base::text::{quoted, shown};
use crate::compiler::emit::{self, Section, dot};
use crate::compiler::link::runtimes;
use crate::compiler::{self, Bug, BuildOptions, Watcher};
use crate::lang::common::start::Request;
use crate::lang::{LANGUAGES, Loaded, Settings};
use crate::os::build::BuildError;
use crate::os::files::{Disk, Input};
use crate::os::{self, cc, output_file, stream};

pub fn build(arguments: &BuildArguments) -> Outcome {
    let options = options(arguments)?;
    let file = match (&arguments.file, arguments.emit == Some(Stage::Runtime)) {
        (Some(file), false) => file.as_path(),
        (None, true) => return write_runtime(arguments, &options),
        (Some(_), true) => {
            return Err(Failure::Usage("every program has the same runtime, so give no FILE".to_owned()));
        }
        (None, false) => return Err(Failure::Usage("give the FILE to compile (see gfsc --help)".to_owned())),
    };
    let is_never_run = matches!(arguments.emit, Some(Stage::Bytecode | Stage::Listing | Stage::Source));
    if arguments.pass.is_some() && !matches!(arguments.emit, Some(Stage::Passes)) {
        return Err(Failure::Usage("--pass goes with --emit passes".to_owned()));
    }
    if is_never_run && arguments.start.request() != Request::default() {
        return Err(Failure::Usage("bytecode has no place for a starting state".to_owned()));
    }
    let target = output_path(file, arguments, options.target.is_windows())?;
    let parsed = parse(file, &Settings { is_never_run, ..arguments.language.settings() });
    let loaded = reported(parsed.and_then(|loaded| started(&loaded, &arguments.start)))?;
    output::protect_sources(&target, &loaded, &[file])?;
    if arguments.output.as_ref() != Some(&target) && is_text_file(&target) {
        return Err(Failure::of(format!(
            "{} exists and is not an executable; name the output with -o",
            shown(&target)
        )));
    }
    let Some(stage) = arguments.emit else {
        let linked = os::build::executable(&loaded, &options, arguments.code.linker)?;
        output::write_file(&target, &linked.executable, true)?;
        if let Some(bytes) = linked.debug_file
            && *target != *"-"
            && Disk.is_file(&target)
        {
            write_debug_bundle(&target, &bytes)?;
        }
        if os::build::is_this_system(&options.target) {
            announce(&target, &format!("; run it with {}", command_for(&target)));
        } else {
            announce(&target, &format!(" for {}", options.target.triple()));
        }
        return Ok(0);
    };
    if let Some(name) = &arguments.pass {
        return output::write_file(&target, changes(&loaded, &options, name)?.as_bytes(), false).map(|()| 0);
    }
    let extension = extension_of(&target);
    let Some(bytes) =
        produce(&loaded, &options, stage, &extension).map_err(|bug| BuildError::Compile(bug.into()))?
    else {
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

fn write_runtime(arguments: &BuildArguments, options: &BuildOptions) -> Outcome {
    let (target, triple) = (output_path(Path::new("-"), arguments, false)?, options.target.triple());
    let runtime = runtimes::find(triple).map_err(Failure::of)?;
    output::write_file(&target, cc::object_of(runtime), false)?;
    let flags: String = cc::needed_flags(runtime, triple).iter().map(|flag| format!(" {flag}")).collect();
    announce(&target, &format!("; link it with cc PROGRAM.o {}{flags}", shown(&target)));
    Ok(0)
}

fn options(arguments: &BuildArguments) -> Result<BuildOptions, Failure> {
    let mut options = arguments.code.options();
    options.debug_info = arguments.debug_info.then(os::build::debug_info);
    match &arguments.target {
        Some(target) if !arguments.code.is_for_this_processor() => options.target = target.clone(),
        Some(target) if !os::build::is_this_system(target) => {
            let problem = format!(
                "--target-cpu native is this machine's processor, so it cannot be for {}",
                target.triple()
            );
            return Err(Failure::Usage(problem));
        }
        _ => {}
    }
    Ok(options)
}

/// Puts the debug information where macOS's debugger looks for it.
fn write_debug_bundle(executable: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let folder = executable.with_added_extension("dSYM").join("Contents/Resources/DWARF");
    output::make_folder(&folder)?;
    output::write_file(&folder.join(executable.file_name().unwrap_or_default()), bytes, false)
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
    let is_plain = |character: char| {
        character.is_alphanumeric() || is_separator(character) || ":._-+".contains(character)
    };
    if path.chars().all(is_plain) {
        path
    } else if cfg!(windows) {
        format!("\"{path}\" (in PowerShell, after &)")
    } else {
        format!("'{}'", path.replace('\'', r"'\''"))
    }
}

fn output_path(file: &Path, arguments: &BuildArguments, is_for_windows: bool) -> Result<PathBuf, Failure> {
    let is_binary = matches!(arguments.emit, None | Some(Stage::Obj | Stage::Runtime | Stage::Bytecode));
    match (&arguments.output, arguments.emit) {
        (Some(path), _) if is_binary && is_terminal(path) => {
            Err(Failure::Usage("binary output would garble the terminal; give -o a file's name".to_owned()))
        }
        (Some(path), None) if is_for_windows && path != "-" => Ok(output_file::runnable_name(path)),
        (Some(path), _) => Ok(path.clone()),
        (None, None) if file == "-" => Ok(if is_for_windows { "a.exe" } else { "a.out" }.into()),
        (None, None) => {
            let stem = Path::new(".").join(file.file_stem().unwrap_or_default());
            Ok(if is_for_windows { stem.with_added_extension("exe") } else { stem })
        }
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
    let is_executable = |start: [u8; 4]| matches!(&start, b"\x7fELF" | b"\xcf\xfa\xed\xfe" | b"MZ\x90\0");
    path != "-"
        && Disk.is_file(path)
        && Input::open(path)
            .and_then(|mut file| file.read(&mut start))
            .is_ok_and(|count| count > 0 && !is_executable(start))
}

fn changes(loaded: &Loaded, options: &BuildOptions, name: &str) -> Result<String, Failure> {
    let sections = emit::passes(loaded, options).map_err(|bug| BuildError::Compile(bug.into()))?;
    let names = emit::pass_names(&sections, options);
    match names.iter().find(|known| known.replace('_', "-") == name.replace('_', "-")) {
        Some(name) => Ok(emit::changes(&sections, name)),
        None => {
            Err(Failure::Usage(format!("there is no pass {}; they are {}", quoted(name), names.join(", "))))
        }
    }
}

/// `None` if the language does not have this stage.
fn produce(
    loaded: &Loaded,
    options: &BuildOptions,
    stage: Stage,
    extension: &str,
) -> Result<Option<Vec<u8>>, Bug> {
    Ok(Some(match stage {
        Stage::Obj => compiler::object(&compiler::module(loaded, options, Watcher(None))?, loaded, options)?,
        Stage::Runtime => unreachable!("the runtime is written without a program"),
        Stage::Ir => emit::ir(loaded, options)?.into(),
        Stage::Passes => {
            let titled = |Section { name, text }| format!(";; {name}\n\n{text}");
            emit::passes(loaded, options)?.into_iter().map(titled).collect::<Vec<_>>().join("\n").into()
        }
        Stage::Remarks => emit::remarks(loaded, options)?.into(),
        Stage::Clif => emit::clif(loaded, options)?.into(),
        Stage::Asm => emit::assembly(loaded, options)?.into(),
        Stage::Dot => dot::graph(&emit::flowchart(loaded), &|position| loaded.comment(position)).into(),
        Stage::Bytecode => return Ok(loaded.program.bytecode(extension)),
        Stage::Source => return Ok(emit::source(loaded).map(String::into_bytes)),
        Stage::Listing => return Ok(emit::listing(loaded).map(String::into_bytes)),
    }))
}
