//! `gfsc new`: a small unit that works, for a teacher to make their own from.

use super::assignment::ASSIGNMENT;
use crate::lang::Language;

/// The same two problems in one language. Each takes a number from `place`, and leaves its answer there.
struct Template {
    languages: &'static [&'static str],
    place: &'static str,
    /// What a starter has above the student's lines, and below them.
    opening: &'static str,
    ending: &'static str,
    double: &'static str,
    sum: &'static str,
}

const TEMPLATES: [Template; 6] = [
    Template {
        languages: &["gfs", "gfs-v2"],
        place: "r0",
        opening: "set r0 4\n",
        ending: "log r0\n",
        double: "mul r0 2\n",
        sum: "jeq 4 r0 0\nadd r1 r0\nsub r0 1\njmp -3\nset r0 r1\n",
    },
    Template {
        languages: &["ezasm"],
        place: "$t0",
        opening: "",
        ending: "printi $t0\n",
        double: "mul $t0 $t0 2\n",
        sum: "move $t1 0\nnext:\n  beq $t0 0 done\n  add $t1 $t1 $t0\n  dec $t0\n  j next\ndone:\n  move $t0 $t1\n",
    },
    Template {
        languages: &["minimips"],
        place: "r20",
        opening: "",
        ending: "    scall 1\n    stop\n",
        double: "    mul r20 r20 2\n",
        sum: "    add r1 r0 0\nnext:\n    braz r20 done\n    add r1 r1 r20\n    sub r20 r20 1\n    jmp r0 next\n\
              done:\n    add r20 r1 0\n",
    },
    Template {
        languages: &["minimips-classic"],
        place: "r1",
        opening: "",
        ending: "        scall 1\n        stop\n",
        double: "        mul r1,2,r1\n",
        sum: "next:   braz r1,done\n        add r2,r1,r2\n        sub r1,1,r1\n        jmp next,r0\ndone:   add r2,0,r1\n",
    },
    Template {
        languages: &["fake"],
        place: "$0",
        opening: "",
        ending: "write $0\n",
        double: "$0 = $0 * 2\n",
        sum: "next:\n  to done if $0 == 0\n  $1 = $1 + $0\n  $0 = $0 - 1\n  to next\ndone:\n  $0 = $1\n",
    },
    Template {
        languages: &["tinycpu"],
        place: "GP_I32_0",
        opening: "",
        ending: "HALT\n",
        double: "MUL GP_I32_0 0x2\n",
        sum: "LBL NEXT\n  CMP GP_I32_0 0x0\n  JMP_EQ DONE\n  ADD GP_I32_1 GP_I32_0\n  DEC GP_I32_0\n  JMP NEXT\n\
              LBL DONE\n  SETREG GP_I32_0 GP_I32_1\n",
    },
];

/// A file of the unit.
pub struct NewFile {
    pub path: String,
    pub text: String,
}

/// `None` if the language has no template.
pub fn unit(title: &str, language: &Language) -> Option<Vec<NewFile>> {
    let template = TEMPLATES.iter().find(|template| template.languages.contains(&language.name))?;
    let Template { place, opening, ending, .. } = template;
    let (extension, comment) = (language.usual_extension(), language.comment_mark());
    let key = toml::Value::from(*place);
    let assignment = include_str!("template.toml")
        .replace("{lang}", language.name)
        .replace("{extension}", extension)
        .replace("{place}", place)
        .replace("{key}", &key.to_string())
        .replace("{title}", &toml::Value::from(title).to_string());
    let mut files = vec![NewFile { path: ASSIGNMENT.to_owned(), text: assignment }];
    // A revision shares its extension with the original, so a student's `gfsc run` has to be told.
    let is_ambiguous = Language::of_extension(extension).is_some_and(|owner| owner.name != language.name);
    let options =
        if is_ambiguous { format!("{comment} gfsc: --lang {}\n", language.name) } else { String::new() };
    for (name, body) in [("double", template.double), ("sum", template.sum)] {
        let starter = format!("{options}{opening}{comment} Write your instructions here.\n{ending}");
        files.push(NewFile { path: format!("starters/{name}.{extension}"), text: starter });
        files.push(NewFile {
            path: format!("solutions/{name}.{extension}"),
            text: format!("{options}{opening}{body}{ending}"),
        });
    }
    Some(files)
}

#[cfg(test)]
#[test]
fn every_language_has_a_template() {
    for language in crate::lang::LANGUAGES {
        assert!(unit("A unit", language).is_some(), "{}", language.name);
    }
}
