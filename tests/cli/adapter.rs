//! `gfsc dap`, as an editor uses it.

use serde_json::{Value, json};

use crate::debug_client::Editor;

#[test]
fn each_language_stops_steps_back_and_takes_a_new_value() {
    // Line 2 adds 2 to the 5 that line 1 sets, and a later line prints that.
    let programs = [
        ("a.gfs", "set r1 5\nadd r1 2\nlog r1", "r1"),
        ("b.gfs", "set r1 5\nadd r1 2\nlog r1\n-- gfsc: --lang gfs2", "r1"),
        ("a.ez", "move $t0 5\nadd $t0 $t0 2\nprinti $t0", "$t0"),
        ("a.asm", "add r20 r0 5\nadd r20 r20 2\nscall 1\nstop", "r20"),
        ("classic.asm", "add r0,5,r1\nadd r1,2,r1\nscall 1\nstop", "r1"),
        ("fake.asm", "$3 = 5\n$3 = $3 + 2\nwrite $3", "[3]"),
        ("a.casm", "SETREG GP_I32_0 0x5\nADD GP_I32_0 0x2\nNOOP\nHALT", "GP_I32_0"),
    ];
    for (name, source, variable) in programs {
        let mut editor = Editor::at_entry(name, source);
        assert_eq!(editor.set_breakpoints(name, json!([{ "line": 3 }]))[0]["verified"], true);
        assert_eq!(editor.after("continue"), "breakpoint at 3", "{name}");
        assert_eq!(editor.scopes()[0]["name"], if name == "fake.asm" { "Memory" } else { "Registers" });
        assert!(editor.variables(0).contains(&format!("{variable}=7")), "{name}");
        assert_eq!(editor.after("stepBack"), "step at 2");
        assert!(editor.variables(0).contains(&format!("{variable}=5")), "{name}");
        let scope = editor.scopes()[0]["variablesReference"].clone();
        editor.ask("setVariable", json!({ "variablesReference": scope, "name": variable, "value": "40" }));
        assert_eq!((editor.after("next"), editor.enter(variable)), ("step at 3".into(), json!("42")));
        editor.go("continue");
        assert_eq!(editor.exit_status(), 0, "{name}");
        assert!(name == "a.casm" || editor.output.contains("42"), "{name}: {}", editor.output);
        editor.ask("disconnect", json!({}));
        assert!(editor.adapter.wait().unwrap().success());
    }
}

#[test]
fn breakpoints_may_come_before_the_program_and_be_on_its_first_line() {
    let mut editor = Editor::initialised(&[("a.gfs", "-- One.\nlog 1\nlog 2\n"), ("b.gfs", "halt")]);
    assert_eq!(editor.set_breakpoints("a.gfs", json!([{ "line": 1 }]))[0]["verified"], false);
    editor.ask("configurationDone", Value::Null);
    editor.ask("launch", json!({ "program": "a.gfs" }));
    let moved = editor.event("breakpoint")["breakpoint"].clone();
    assert_eq!((&moved["verified"], &moved["line"]), (&json!(true), &json!(2)));
    assert_eq!(editor.stop(), "breakpoint at 2");
    assert_eq!(editor.set_breakpoints("b.gfs", json!([{ "line": 1 }]))[0]["verified"], false);
}

#[test]
fn conditions_counts_and_data_stop_a_run_either_way() {
    let mut editor = Editor::at_entry("a.gfs", "mem 0 0\nadd r0 1\njne -1 r0 50\nstore r0 1\nhalt");
    let wishes = json!([
        { "line": 3, "condition": "r0 == 5" },
        { "line": 3, "hitCondition": "20" },
        { "line": 3, "condition": "r7 == 5" },
    ]);
    assert_eq!(editor.set_breakpoints("a.gfs", wishes)[2]["message"], "`r7` is no register, cell or number");
    for (command, value) in [("continue", "5"), ("continue", "20"), ("reverseContinue", "5")] {
        assert_eq!((editor.after(command), editor.enter("r0")), ("breakpoint at 3".into(), json!(value)));
    }
    editor.set_breakpoints("a.gfs", json!([]));
    let id =
        editor.ask("dataBreakpointInfo", json!({ "variablesReference": 2, "name": "[1]" }))["dataId"].clone();
    editor.ask("setDataBreakpoints", json!({ "breakpoints": [{ "dataId": id }] }));
    assert_eq!(editor.after("continue"), "data breakpoint at 5");
    assert_eq!(editor.variables(1), ["[0]=0", "[1]=50"]);
    assert!(editor.remarks.contains("goes from 0 to 50 at line 4"), "{}", editor.remarks);
}

#[test]
fn the_call_stack_leads_through_an_import_a_page_at_a_time() {
    let library = "down:\ndec $a0\nbeq $a0 0 bottom\ncall down\nreturn\nbottom:\nreturn";
    let main = "import \"lib/down.ez\"\nmove $a0 5000\ncall down\nexit";
    let mut editor = Editor::initialised(&[("é a.ez", main), ("lib/down.ez", library)]);
    editor.ask("launch", json!({ "program": "é a.ez" }));
    editor.ask("setFunctionBreakpoints", json!({ "breakpoints": [{ "name": "bottom" }] }));
    editor.ask("configurationDone", json!({}));
    assert_eq!(editor.stop(), "breakpoint at 7");
    let trace = editor.ask("stackTrace", json!({ "threadId": 1, "startFrame": 4999, "levels": 20 }));
    let frames = trace["stackFrames"].as_array().unwrap().iter();
    let seen: Vec<Value> =
        frames.map(|frame| json!([frame["name"], frame["source"]["path"], frame["line"]])).collect();
    let path = |name| editor.folder.path().canonicalize().unwrap().join(name);
    assert_eq!(seen, [json!(["down", path("lib/down.ez"), 4]), json!(["(main)", path("é a.ez"), 3])]);
    assert_eq!(
        (&trace["totalFrames"], &editor.scopes()[2]["indexedVariables"]),
        (&json!(5001), &json!(10_000))
    );
    assert_eq!(editor.after("stepOut"), "step at 5");
}

const ADDER: &str = "prints \"? \"\nreadi $t0\nreadi $t1\nadd $t0 $t0 $t1\nprinti $t0\nexit 3";

#[test]
fn input_is_typed_in_the_console_or_given_as_a_file_or_as_text() {
    let mut editor = Editor::debugging("a.ez", ADDER, json!({}));
    for line in ["20", "22"] {
        editor.event("gfsc/waitingForInput");
        assert_eq!(editor.output, "? ");
        editor.enter(line);
    }
    assert_eq!((editor.exit_status(), &*editor.output), (json!(3), "? 42"));

    for input in ["a.in", "1\n2\n", "1 2"] {
        let mut editor = Editor::initialised(&[("in/a.ez", ADDER), ("in/a.in", "1 2")]);
        editor.ask("launch", json!({ "program": "in/a.ez", "input": input }));
        editor.ask("configurationDone", json!({}));
        assert_eq!((editor.exit_status(), &*editor.output), (json!(3), "? 3"));
        assert_eq!(editor.remarks.contains("No file is named"), input == "1 2");
    }

    let mut editor = Editor::debugging("a.ez", ADDER, json!({}));
    editor.event("gfsc/waitingForInput");
    editor.enter("^D");
    assert_eq!(editor.stop(), "exception at 2");
}

#[test]
fn a_fault_stops_with_its_message_and_can_be_undone() {
    let source = "printi 1\nmove $t0 0\ndiv $t1 8 $t0\nprinti $t1";
    let mut editor = Editor::debugging("a.ez", source, json!({}));
    assert_eq!(editor.event("stopped")["text"], "division of 8 by zero");
    assert_eq!(editor.ask("exceptionInfo", json!({ "threadId": 1 }))["description"], "division of 8 by zero");
    assert_eq!(editor.after("stepBack"), "step at 3");
    assert_eq!(editor.enter("$t0 = 2"), "2");
    editor.event("invalidated");
    editor.go("continue");
    assert_eq!((editor.exit_status(), &*editor.output), (json!(0), "14"));

    let mut editor = Editor::debugging("a.ez", "alloc $s0 8\nstore 8($s0) 1", json!({ "checks": true }));
    assert_eq!(editor.stop(), "exception at 2");
    assert!(editor.ask("exceptionInfo", json!({ "threadId": 1 })).to_string().contains("a.ez:1"));
    editor.go("continue");
    assert_eq!(editor.exit_status(), 70);
    assert_eq!(Editor::debugging("a.ez", source, json!({ "noDebug": true })).exit_status(), 70);
}

#[test]
fn output_is_printed_again_only_if_the_run_has_changed() {
    let mut editor = Editor::at_entry("a.gfs", "log r0\nlog r0\nhalt");
    for command in ["next", "next", "reverseContinue", "next", "next", "stepBack"] {
        editor.after(command);
    }
    assert_eq!(editor.output.split_whitespace().collect::<String>(), "00");
    editor.ask("setExpression", json!({ "expression": "r0", "value": "7" }));
    editor.after("next");
    assert_eq!(editor.output.split_whitespace().collect::<String>(), "007");
    editor.after("reverseContinue");
    editor.ask("setExpression", json!({ "expression": "r0", "value": "8" }));
    editor.after("next");
    assert_eq!(editor.output.split_whitespace().collect::<String>(), "0078");
}

#[test]
fn an_endless_flood_of_output_is_cut_and_can_be_paused() {
    let source = format!("again:\nprints \"{}\"\njump again", "é".repeat(500));
    let mut editor = Editor::debugging("a.ez", &source, json!({}));
    while !editor.remarks.contains("a lot of output") {
        editor.ask("threads", json!({}));
    }
    assert!(editor.after("pause").starts_with("pause"));
    assert!(editor.output.len() < 2 << 20);
    editor.ask("terminate", json!({}));
    editor.event("terminated");
}

#[test]
fn an_image_is_shown_as_its_listing() {
    let mut editor = Editor::at_entry("image.txt", "0x0 0x082000e1\n0x1 0x70200041\n0x2 0x90000001");
    let source = editor.ask("stackTrace", json!({ "threadId": 1 }))["stackFrames"][0]["source"].clone();
    let listing = editor.ask("source", json!({ "sourceReference": source["sourceReference"] }));
    assert!(listing["content"].as_str().unwrap().contains("scall"));
    editor.ask("setBreakpoints", json!({ "source": source, "breakpoints": [{ "line": 3 }] }));
    assert_eq!(editor.after("continue"), "breakpoint at 3");
}

#[test]
fn a_program_with_errors_is_not_launched() {
    let mut editor = Editor::initialised(&[("a.gfs", "log 1\nad r0 1")]);
    assert!(editor.refusal("launch", json!({ "program": "a.gfs" })).starts_with("a.gfs:2"));
    assert!(editor.refusal("launch", json!({ "program": "/dev/stdin" })).starts_with("there is no file"));
    assert!(editor.remarks.contains("ad r0 1"), "{}", editor.remarks);
}

#[test]
fn a_malformed_message_does_not_end_it() {
    let mut editor = Editor::at_entry("a.ez", "push 1\npush 2\nexit");
    for body in ["", "{", "[]", "7", "null", "{\"seq\":\"x\"}", "{\"seq\":99}", &"[".repeat(100_000)] {
        editor.send(body);
    }
    let commands = "launch attach setBreakpoints setFunctionBreakpoints setDataBreakpoints stackTrace scopes variables \
                    setVariable setExpression dataBreakpointInfo evaluate source exceptionInfo readMemory";
    let odd =
        [json!(null), json!(-1), json!(u64::MAX), json!(u32::MAX), json!(2), json!("é] ["), json!([{}])];
    for command in commands.split(' ') {
        for (first, second) in odd.iter().flat_map(|first| odd.iter().map(move |second| (first, second))) {
            let arguments = json!({
                "threadId": 1, "variablesReference": first, "startFrame": first, "name": first, "expression": first,
                "start": second, "count": second, "levels": second, "value": second,
                "source": { "path": first }, "breakpoints": [{ "line": second, "name": second, "dataId": second }],
            });
            editor.request(command, arguments);
        }
        editor.request(command, json!("text"));
    }
    assert_eq!(editor.after("next"), "step at 2");
    assert!(editor.remarks.contains("ignored a message"));
}
