//! The project's own programs.

use std::fs;
use std::path::{Path, PathBuf};

/// The source files in `language` that are under `folder`, in order.
pub fn sources(folder: &str, language: &str) -> Vec<PathBuf> {
    let is_source = |path: &PathBuf| {
        path.extension()
            .is_some_and(|own| ["gfs", "gfss", "ez", "asm", "casm"].iter().any(|kind| own == *kind))
    };
    // Not every language has benchmarks.
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join(language));
    let mut paths: Vec<PathBuf> =
        entries.into_iter().flatten().flatten().map(|entry| entry.path()).filter(is_source).collect();
    paths.sort();
    paths
}
