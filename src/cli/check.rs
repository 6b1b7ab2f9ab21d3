//! `gfsc check`.

use gfsc_runtime::fault::FAILURE_STATUS;

use super::arguments::{CheckArguments, CheckFormat};
use super::{Failure, Outcome, output};
use crate::base::text::shown;

pub fn check(arguments: &CheckArguments) -> Outcome {
    let (mut errors, mut warnings, mut records) = (0, 0, Vec::new());
    for file in &arguments.files {
        let (diagnostics, sources) = match arguments.origin.parse(file, arguments.language.settings()) {
            Ok(loaded) if loaded.warnings.warnings == 0 && arguments.format == CheckFormat::Text => {
                output::reassure(&format!(
                    "{}: all is well; no errors or warnings in this {} program",
                    loaded.name, loaded.language.title
                ));
                continue;
            }
            Ok(loaded) => (loaded.warnings, loaded.sources),
            Err(refusal) => (refusal.diagnostics, refusal.sources),
        };
        errors += diagnostics.errors;
        warnings += diagnostics.warnings;
        match arguments.format {
            CheckFormat::Text => output::report(&diagnostics, &sources),
            CheckFormat::Json => records.extend(diagnostics.records(&sources, &shown(file))),
        }
    }
    if arguments.format == CheckFormat::Json {
        let report = serde_json::json!({ "errors": errors, "warnings": warnings, "diagnostics": records });
        output::print_verdict(
            (serde_json::to_string_pretty(&report).map_err(Failure::of)? + "\n").as_bytes(),
        )?;
    }
    Ok(if errors == 0 { 0 } else { FAILURE_STATUS })
}
