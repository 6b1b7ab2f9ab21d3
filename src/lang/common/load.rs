//! From a file to a parsed program, whatever its language.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::advice::suggestions;
use super::start::{Preset, Request, Start};
use super::syntax::Context;
use super::{detect, own_options, pasted};
use crate::base::diagnostic::{Diagnostic, Diagnostics, Refusal};
use crate::base::limits;
use crate::base::source::{Files, Source, SourceFile, Sources};
use crate::base::text::shortened;
use crate::ir::Position;
use crate::lang::{LANGUAGES, Language, Program, Settings};
use crate::machine::{Conventions, Place};

/// A program, with what is needed to point into it.
#[derive(Clone)]
pub struct Loaded {
    pub name: String,
    pub language: &'static Language,
    pub program: Arc<dyn Program>,
    pub sources: Sources,
    pub warnings: Diagnostics,
}

pub fn load(file: &SourceFile, settings: &Settings, files: &dyn Files) -> Result<Loaded, Refusal> {
    if file.bytes.len() > limits::SOURCE_BYTES {
        return Err(format!("{}: {}", file.name, limits::TOO_MUCH_SOURCE).into());
    }
    let extension = file.extension();
    let owner = Language::of_extension(&extension);
    // A language that has both forms names them apart.
    let is_named_as_bytecode =
        owner.and_then(|owner| owner.bytecode.as_ref()).map(|form| form.extensions.contains(&&*extension));
    let owner = settings.picked.or(owner);
    let known = settings.language.or(owner);
    match file.decode().filter(|_| is_named_as_bytecode != Some(true)) {
        Some(source) if !is_bytecode_that_reads_as_text(file, &source, known) => {
            // A few bytes may read as text by chance, and whoever asks for a listing of them has said what they are.
            let may_be_bytecode =
                settings.is_never_run && extension == "bin" && known.is_some_and(Language::has_bytecode);
            load_source(Arc::new(source), file.bytes.len(), owner, settings, files)
                .or_else(|refusal| if may_be_bytecode { load_bytecode(file, known) } else { Err(refusal) })
        }
        _ if is_named_as_bytecode == Some(false) => Err(file.not_text().into()),
        _ => {
            let loaded = load_bytecode(file, known)?;
            check_choices(loaded.language, &loaded.name, settings)?;
            Ok(loaded)
        }
    }
}

/// Refuses an option that belongs to another language.
fn check_choices(language: &Language, name: &str, settings: &Settings) -> Result<(), Diagnostic> {
    for choice in settings.choices.iter().filter(|choice| !language.has_option(choice.option)) {
        if let Some(owner) = LANGUAGES.into_iter().find(|other| other.has_option(choice.option)) {
            let names: Vec<String> =
                owner.options.iter().map(|option| format!("--{}", option.name)).collect();
            let verb = if names.len() == 1 { "is" } else { "are" };
            let message = format!(
                "{} {verb} for {}, but {name} is {}",
                names.join(" and "),
                owner.title,
                language.title
            );
            let help = format!("if it is meant to be {}, say so with --lang {}", owner.title, owner.name);
            return Err(Diagnostic::error(choice.span, message).help(help));
        }
    }
    Ok(())
}

/// A `.bin` file with nothing but white space in it is no more source than it is bytecode.
fn is_bytecode_that_reads_as_text(file: &SourceFile, source: &Source, known: Option<&Language>) -> bool {
    file.extension() == "bin"
        && source.text.trim().is_empty()
        && known.is_some_and(|language| language.has_bytecode())
}

/// `size` is the file's before it was decoded, and `owner` the language that its extension stands for, or that is picked.
fn load_source(
    source: Arc<Source>,
    size: usize,
    owner: Option<&'static Language>,
    given: &Settings,
    files: &dyn Files,
) -> Result<Loaded, Refusal> {
    let mut diagnostics = Diagnostics::default();
    let settings = own_options::settings(&source, given, &mut diagnostics);
    let mut context = Context::new(Arc::clone(&source), size, &settings, files);
    context.diagnostics = diagnostics;
    context.language = settings.language.or(owner).map(|language| language.name);
    if context.diagnostics.errors > 0 {
        return Err(context.into_refusal());
    }
    let language =
        match settings.language.or(owner).map_or_else(|| detect::in_source(&source, &settings, files), Ok) {
            Ok(language) => language,
            Err(refusal) => {
                return Err(
                    pasted::explain(&source, |_| true).map_or(refusal, |error| context.refusal_for(error))
                );
            }
        };
    context.language = Some(language.name);
    if let Err(error) = check_choices(language, &source.name, &settings) {
        return Err(context.refusal_for(error));
    }
    let before = context.diagnostics.clone();
    let mut program = (language.parse)(&mut context);
    // A name may be used above its failed definition, so it takes a second reading to excuse every use.
    if !context.failed_definitions.is_empty() {
        let mut again = Context::new(Arc::clone(&source), size, &settings, files);
        (again.diagnostics, again.failed_definitions) = (before, context.failed_definitions.clone());
        again.language = context.language;
        (language.parse)(&mut again);
        (context, program) = (if again.diagnostics.errors > 0 { again } else { context }, None);
    }
    suggestions::check_all(&mut context.diagnostics, language, &settings);
    match program {
        Some(program) if context.diagnostics.errors == 0 => {
            let (name, sources, warnings) = (source.name.clone(), context.sources, context.diagnostics);
            Ok(Loaded { name, language, program, sources, warnings })
        }
        _ => {
            let error_lines: FxHashSet<_> = context.error_lines.iter().collect();
            Err(match pasted::explain(&source, |number| error_lines.contains(&(0, number))) {
                Some(error) => context.refusal_for(error),
                None => context.into_refusal(),
            })
        }
    }
}

fn load_bytecode(file: &SourceFile, known: Option<&'static Language>) -> Result<Loaded, Refusal> {
    let extension = file.extension();
    if file.foreign_format().is_some() || file.is_spoilt_text() {
        return Err(file.not_text().into());
    }
    let language = known.map_or_else(|| detect::in_bytecode(file), Ok)?;
    let bytecode = language.bytecode.as_ref().ok_or_else(|| file.not_text())?;
    let program =
        (bytecode.load)(&file.bytes, &extension).map_err(|problem| format!("{}: {problem}", file.name))?;
    Ok(Loaded {
        name: file.name.clone(),
        language,
        program,
        sources: Sources::default(),
        warnings: Diagnostics::default(),
    })
}

/// An instruction as reports show it.
pub struct Description {
    /// `prog.gfs:7`.
    pub location: String,
    /// The same without the main file's name: `7`.
    pub short_location: String,
    pub text: String,
}

impl Loaded {
    pub fn conventions(&self) -> Conventions {
        self.program.tracker(false).conventions
    }

    /// Whether it came as bytecode or as an image, so that no line of source describes its instructions.
    pub fn is_decoded(&self) -> bool {
        matches!(self.program.place(0), Some(Place::Decoded { .. }))
    }

    /// The same program, with the start that is asked for. The error is why it cannot have that.
    pub fn started(&self, request: &Request) -> Result<Self, String> {
        let mut program = Arc::clone(&self.program);
        if let Some(label) = &request.call {
            program = program.calling(label)?;
        }
        if !request.values.is_empty() {
            let conventions = self.conventions();
            let presets = request.values.iter().map(|named| Preset::of(named, &conventions));
            program = program.started(Start(presets.collect::<Result<_, _>>()?))?;
        }
        Ok(Self { program, ..self.clone() })
    }

    pub fn describe(&self, place: Option<&Place>) -> Description {
        const LONGEST: usize = 80;
        let name = &self.name;
        let (location, short_location, text) = match place {
            Some(&Place::Source(span)) => {
                let location = self.sources.location(span);
                let short = if span.file == 0 {
                    self.sources.line_number(span).to_string()
                } else {
                    location.clone()
                };
                (location, short, shortened(self.sources.text(span), LONGEST))
            }
            Some(Place::Decoded { address, text }) => {
                (format!("{name}: address {address}"), format!("@{address}"), text.clone())
            }
            None => (name.clone(), String::new(), String::new()),
        };
        Description { location, short_location, text }
    }

    pub fn describe_position(&self, position: Position) -> Description {
        self.describe(self.program.place(position).as_ref())
    }

    /// `7: load r1 r0`, or nothing for a position that is no instruction.
    pub fn comment(&self, position: Position) -> String {
        let Some(place) = self.program.place(position) else { return String::new() };
        let description = self.describe(Some(&place));
        format!("{}: {}", description.short_location, description.text)
    }
}
