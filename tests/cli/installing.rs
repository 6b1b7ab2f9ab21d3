//! What `cargo install` needs of the repository.

use std::fs;
use std::path::{Path, PathBuf};

/// The packages with binaries that Cargo would find below `folder`. It passes over hidden folders and build output,
/// and git has none of npm's packages.
fn packages_with_binaries(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    if let Ok(manifest) = fs::read_to_string(folder.join("Cargo.toml"))
        && (manifest.contains("[[bin]]")
            || folder.join("src/main.rs").exists()
            || folder.join("src/bin").exists())
    {
        found.push(folder.to_owned());
    }
    for entry in fs::read_dir(folder).expect("the folder is readable").flatten() {
        let name = entry.file_name();
        if entry.file_type().is_ok_and(|kind| kind.is_dir())
            && name != "target"
            && name != "node_modules"
            && !name.to_string_lossy().starts_with('.')
        {
            found.extend(packages_with_binaries(&entry.path()));
        }
    }
    found
}

#[test]
fn only_gfsc_has_binaries_so_installing_from_git_needs_no_package_name() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    assert_eq!(packages_with_binaries(root), [root]);
}
