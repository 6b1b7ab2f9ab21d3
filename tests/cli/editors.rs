//! The language server under a real editor's client.

use crate::support::{Folder, is_installed, project, ran};

#[test]
fn neovim_drives_the_server() {
    if !is_installed("nvim") {
        return;
    }
    let folder = Folder::with(&[
        ("é a/main.ez", "import \"lib.ez\"\nCALL   twice # 😀\nprnti $r0\nexit\n"),
        ("é a/lib.ez", "twice:\n  add $r0 $a0 $a0\n  return\n"),
    ]);
    let script = project("tests/cli/neovim.lua");
    let result = folder.shell(&format!(
        "cd 'é a' && HOME=$PWD/.. timeout 120 nvim --clean --headless -n main.ez -c 'luafile {}' 2>../said",
        script.display()
    ));
    assert_eq!(result, ran(0, "", ""), "{}", String::from_utf8_lossy(&folder.read("said")));
    assert_eq!(
        folder.read("é a/main.ez"),
        format!("import \"lib.ez\"\n{:24}# 😀\nprinti $r0\nexit\n", "call double").as_bytes()
    );
    assert!(folder.read("é a/lib.ez").starts_with(b"double:\n"));
}
