//! The architecture page follows one program through every stage. Its excerpts have to be what gfsc prints.

use crate::support::{Folder, project};

/// The label and the text of each fenced block.
fn fenced_blocks(page: &str) -> Vec<(&str, &str)> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')).collect()
}

fn without_source_lines(text: &str) -> String {
    text.lines()
        .filter(|line| !line.trim_start().starts_with(['@', ';']))
        .map(|line| format!("{line}\n"))
        .collect()
}

#[test]
fn every_excerpt_is_true() {
    let page = std::fs::read_to_string(project("docs/architecture.md")).unwrap();
    let blocks = fenced_blocks(&page);
    let (_, program) = blocks.iter().find(|(label, _)| *label == "gfs").unwrap();
    let folder = Folder::with(&[("sum.gfs", program)]);
    assert_eq!(folder.run("sum.gfs").out, "52\n");
    let passes = folder.shell("gfsc sum.gfs --emit passes").out;
    let mut checked = Vec::new();
    for (stage, excerpt) in
        blocks.iter().filter_map(|(label, text)| Some((label.strip_prefix("text ")?, text)))
    {
        let printed = match stage {
            "asm" if !cfg!(all(target_arch = "x86_64", target_os = "linux")) => continue,
            "clif" | "asm" => folder.shell(&format!("gfsc sum.gfs --emit {stage}")).out,
            _ => passes.split(";; ").find(|part| part.lines().next() == Some(stage)).expect(stage).to_owned(),
        };
        assert!(without_source_lines(&printed).contains(excerpt), "`{stage}` now prints\n{printed}");
        checked.push(stage);
    }
    assert!(checked.contains(&"lower") && checked.contains(&"clif"), "{checked:?}");
}
