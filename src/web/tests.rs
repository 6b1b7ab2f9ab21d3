//! What needs no browser. `playground/test/` tries the rest, in WebAssembly.

use serde_json::{Value, json};

use super::*;

/// One whose clock stands still, so that a slice lasts until the program ends, waits or has written much.
fn playground() -> Playground {
    Playground::new(&|| Duration::ZERO, || Duration::ZERO)
}

impl Playground {
    fn ask(&mut self, request: Value) -> Value {
        let mut reply: Value = serde_json::from_str(&self.answer(&request.to_string(), &[])).unwrap();
        assert_eq!(reply["refused"], Value::Null);
        let kind = request.as_object().unwrap().keys().next().unwrap();
        reply["answer"][kind].take()
    }

    fn type_in(&mut self, text: &str, is_the_last: bool) -> (String, Value) {
        let progress =
            self.ask(json!({ "advance": { "typed": { "text": text, "isTheLast": is_the_last } } }));
        let output = serde_json::from_value(progress["output"].clone()).unwrap();
        (String::from_utf8(output).unwrap(), progress)
    }

    fn order(&mut self, orders: Value) -> Value {
        let memory = json!({ "columns": 10, "asBars": false, "at": "", "page": null });
        self.ask(json!({ "control": {
            "orders": orders, "milliseconds": 0, "breakpoints": [], "speed": 10, "isHexadecimal": false, "memory": memory,
        } }))
    }
}

fn program(language: &str, text: &str) -> Value {
    json!({ "language": language, "files": [{ "name": "main", "text": text }] })
}

fn start(language: &str, text: &str) -> Value {
    json!({ "program": program(language, text), "input": null, "checks": false })
}

#[test]
fn a_run_waits_just_before_the_step_that_lacks_input_and_writes_nothing_twice() {
    let mut playground = playground();
    let text =
        "prints \"n? \"\nloop:\ninc $t1\nblt $t1 1000 loop\nreadi $t0\nprinti $t0\nreadi $t0\nprinti $t0";
    playground.ask(json!({ "run": start("ezasm", text) }));
    let (output, progress) = playground.type_in("", false);
    assert_eq!((&*output, &progress["isWaiting"], &progress["steps"]), ("n? ", &json!(true), &json!(2001)));
    // The number may yet have more digits.
    assert_eq!(playground.type_in("1", false).0, "");
    assert_eq!(playground.type_in("2\n", false).0, "12");
    let (output, progress) = playground.type_in("3", true);
    assert_eq!((&*output, &progress["end"]["status"]), ("3", &json!(0)));
}

#[test]
fn a_files_own_language_comes_before_the_picked_one() {
    let mut playground = playground();
    playground.ask(json!({ "run": start("gfs", "-- gfsc: --lang gfs-v2\nset r0 -7\ndiv r0 2\nlog r0") }));
    assert_eq!(playground.type_in("", true).0, "-4");
}

#[test]
fn a_program_starts_from_the_values_and_the_data_that_it_is_given() {
    let output = |language: &str, text: &str, field: &str, given: &str| {
        let (mut playground, mut start) = (playground(), start(language, text));
        start["program"][field] = given.into();
        let reply: Value =
            serde_json::from_str(&playground.answer(&json!({ "run": start }).to_string(), &[])).unwrap();
        reply["refused"]["report"].as_str().map_or_else(|| playground.type_in("", true).0, String::from)
    };
    let text = "mem 1\nload r2 1\nlog r0\nlog r1\nlog r2";
    assert_eq!(output("gfs", text, "set", "r0=3 r1='='\n\nmemory = 9, 5"), "3\n61\n5\n");
    assert_eq!(output("ezasm", "exit\nf:\nprinti $a0\nreturn", "set", "call f\n$a0=7"), "7");
    assert!(
        output("gfs", text, "set", "r0").starts_with("error: in the starting values: expected NAME=VALUE")
    );
    let text = "load r0,2,r1\nscall 1\nstop";
    assert_eq!(output("minimips-classic", text, "data", "0x2 0x1f"), "31\n");
    assert!(output("minimips-classic", text, "data", "0x2").contains("data:1"));
    assert_eq!(output("gfs", "log 1", "data", "0x2 0x1f"), "1\n");
}

#[test]
fn a_file_is_labelled_only_if_gfsc_would_take_it_for_another_language() {
    for (language, text, labelled) in [
        ("gfs", "log r0", "log r0"),
        ("gfs-v2", "log r0", "-- gfsc: --lang gfs-v2\nlog r0"),
        ("gfs", "-- A title\n-- gfsc: --lang=gfs-v2\nlog r0", "-- A title\n-- gfsc: --lang=gfs\nlog r0"),
        ("fake", "", "# gfsc: --lang fake\n"),
    ] {
        assert_eq!(playground().ask(json!({ "label": program(language, text) })), labelled);
    }
}

#[test]
fn a_program_in_another_language_is_refused_with_that_one_suggested() {
    let reply =
        playground().answer(&json!({ "run": start("gfs", "move $t0 1\nprinti $t0") }).to_string(), &[]);
    assert_eq!(serde_json::from_str::<Value>(&reply).unwrap()["refused"]["suggestion"], "ezasm");
}

#[test]
fn the_slider_is_as_long_as_the_run_and_a_fault_has_its_place() {
    let mut playground = playground();
    playground.ask(json!({ "debug": start("gfs", "set r0 300\nsub r0 1\njne -1 r0 0\n\ndiv r1 r0") }));
    let view = playground.order(json!([]));
    assert_eq!(
        (&view["step"], &view["lastStep"], &view["isLastStepTheEnd"]),
        (&json!(0), &json!(602), &json!(true))
    );
    let view = playground.order(json!(["goToTheEnd"]));
    assert_eq!(view["end"]["fault"]["place"], json!({ "file": "main", "line": 4 }));
    let view = playground.order(json!([{ "goToWriter": { "register": 0 } }]));
    assert_eq!((&view["step"], &view["place"]["line"]), (&json!(599), &json!(1)));
}

#[test]
fn every_stage_has_the_parts_of_a_line() {
    let program = program("gfs", "-- one\nadd r0 1\nlog r0\njne -2 r0 1000");
    for stage in [json!("ir"), json!({ "pass": 0 }), json!({ "pass": 99 }), json!("clif"), json!("assembly")]
    {
        let target = "aarch64-unknown-linux-gnu";
        let asked =
            playground().ask(json!({ "stage": { "program": program, "target": target, "stage": stage } }));
        let shown = &asked["listing"];
        let lines: Vec<&str> = shown["text"].as_str().unwrap().lines().collect();
        let part = shown["parts"].as_array().unwrap().iter().find(|part| part["place"]["line"] == 2).unwrap();
        let [first, end] = ["first", "end"].map(|field| part[field].as_u64().unwrap() as usize);
        assert!(
            lines[first].ends_with("; 3: log r0") && end > first + 1,
            "{stage}: {:?}",
            &lines[first..end]
        );
    }
}
