//! `gfsc lsp`, message by message.

use serde_json::{Value, json};

use gfsc::test_support;

use crate::cases::programs;
use crate::client::{Client, edited, range};
use crate::support::Folder;

fn at(line: usize, character: usize) -> Value {
    json!({ "position": { "line": line, "character": character }, "context": { "includeDeclaration": true }, "newName": "fresh" })
}

fn opened(name: &str, text: &str) -> (Client, String) {
    let (mut client, uri) = (Client::start(), format!("file:///nowhere/{name}"));
    client.open(&uri, text);
    (client, uri)
}

/// The first line of each message, once all that has been sent is dealt with.
fn messages(client: &mut Client, uri: &str) -> Vec<String> {
    client.request("nothing", Value::Null);
    let first_line = |found: &Value| found["message"].as_str()?.lines().next().map(str::to_owned);
    client.diagnostics[uri].iter().filter_map(first_line).collect()
}

fn each(list: &Value, key: &str) -> Vec<String> {
    list.as_array().expect("a list").iter().map(|item| item[key].as_str().expect("text").to_owned()).collect()
}

#[test]
fn a_hover_has_the_lines_own_operands_in_every_language() {
    for (name, text, line, expected) in [
        (
            "a.gfs",
            "bad line\njeq 2 r0 7\nlog 1\nlog 2",
            1,
            "Jumps by `2` instructions if `r0` equals `7`.\n\nIt lands on line 4: `log 2`",
        ),
        ("a.gfs", "mem 1 2 3", 0, "Replaces all of memory with `1 2 3`, one to a cell."),
        ("a.gfs", "-- gfsc: --lang gfs-v2\ndiv r0 2", 1, "Divides `r0` by `2`, and rounds down."),
        ("a.gfs", "add r0", 0, "Adds VALUE to REGISTER."),
        ("a.ez", "store 5 4($s0)", 0, "Copies `5` into the word at `4($s0)`.\n"),
        ("a.ez", "inc $t0 $t1", 0, "Sets `$t0` to `$t1` plus one."),
        ("a.asm", "subi r1 r2 3\nstop", 0, "Sets `r1` to `r2` minus `3`."),
        ("a.asm", "sub r2,3,r1\nstop", 0, "Sets `r1` to `r2` minus `3`."),
        ("a.asm", "$0=&1--5", 0, "Sets `$0` to `&1 - -5`."),
        ("a.asm", "to x if $0<1\nx:", 0, "Goes on from `x` if `$0 < 1` holds."),
        ("a.casm", "mem_read GP_I32_0 0x2", 0, "Copies cell number `0x2` into `GP_I32_0`."),
    ] {
        let (mut client, uri) = opened(name, text);
        let hover = client.ask("hover", &uri, at(line, 1));
        assert!(
            hover["contents"]["value"].as_str().is_some_and(|text| text.starts_with(expected)),
            "{text}: {hover}"
        );
    }
}

#[test]
fn unsaved_imports_count_and_a_rename_reaches_files_that_are_closed() {
    let folder = Folder::with(&[
        ("é #1/lib/f.ez", "old:\nreturn"),
        ("é #1/other.ez", "import \"lib/f.ez\"\ncall twice\nexit"),
        ("é #1/alone.ez", "# f.ez\ntwice:\nj twice"),
    ]);
    let [main, library, other] = ["main.ez", "lib/f.ez", "other.ez"]
        .map(|name| format!("file://{}/%C3%A9%20%231/{name}", folder.path().display()));
    let mut client = Client::start();
    client.open(&main, "import \"lib/f.ez\"\r\ncall twice\r\nexit\r\nhere:");
    assert_eq!(messages(&mut client, &main), ["the label `twice` is not defined, so using it will fault"]);
    client.open(&library, "twice:\nretrun");
    assert_eq!(
        (messages(&mut client, &main).len(), messages(&mut client, &library)),
        (0, vec!["unknown instruction `retrun`".to_owned()])
    );
    assert_eq!(
        client.ask("definition", &main, at(1, 6)),
        json!({ "uri": library, "range": range((0, 0), (0, 5)) })
    );
    assert_eq!(client.ask("definition", &main, at(0, 9))["uri"], library);
    assert_eq!(
        each(&client.ask("references", &library, at(0, 0)), "uri"),
        [library.clone(), main.clone(), other.clone()]
    );
    let changes = client.ask("rename", &main, at(1, 6))["changes"].clone();
    assert_eq!(
        (changes.as_object().unwrap().len(), edited("\ncall twice", &changes[&other])),
        (3, "\ncall fresh".to_owned())
    );
    for name in ["here", "$t0", "two words", ""] {
        let request =
            json!({ "textDocument": { "uri": main }, "position": at(1, 6)["position"], "newName": name });
        assert_eq!(client.request("textDocument/rename", request)["error"]["code"], -32803, "{name}");
    }
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": library } }));
    assert_eq!((messages(&mut client, &main).len(), messages(&mut client, &library).len()), (1, 0));
}

#[test]
fn windows_uris_name_one_file_however_they_are_spelt() {
    let mut client = Client::start();
    client.open("file:///c%3A/My%20Work/lib.ez", "f:\nreturn");
    client.open("file:///C:/My%20Work/main.ez", "import \"lib.ez\"\ncall f");
    assert_eq!(
        client.ask("definition", "file:///C:/My%20Work/main.ez", at(1, 5))["uri"],
        "file:///c%3A/My%20Work/lib.ez"
    );
}

#[test]
fn labels_complete_and_outline_while_the_file_has_errors() {
    let (mut client, uri) = opened("a.casm", "LBL Top\n  oops\n  JMP top\n  JMP t\nLBL end\nHA");
    let operands = each(&client.ask("completion", &uri, at(3, 7)), "label");
    assert!(
        ["Top", "end", "GP_I32_0"].iter().all(|label| operands.contains(&label.to_string()))
            && !operands.contains(&"HALT".to_owned())
    );
    assert!(each(&client.ask("completion", &uri, at(5, 2)), "label").contains(&"HALT".to_owned()));
    assert_eq!(each(&client.ask("documentSymbol", &uri, json!({})), "name"), ["Top", "end"]);
    assert_eq!(client.ask("references", &uri, at(2, 7)).as_array().unwrap().len(), 2);
    assert_eq!(client.ask("formatting", &uri, json!({})), Value::Null);
}

#[test]
fn formatting_is_that_of_the_command() {
    let text = "TOP: INC $T0 # é\n\n  j TOP";
    let (mut client, uri) = opened("a.ez", text);
    assert_eq!(
        edited(text, &client.ask("formatting", &uri, json!({}))),
        Folder::with(&[("a", text)]).shell("gfsc fmt - < a").out
    );
}

#[test]
fn columns_count_what_was_agreed() {
    for (offer, column) in
        [(json!([]), 12), (json!(["utf-8", "utf-16"]), 14), (json!(["latin-1", "utf-32"]), 11)]
    {
        let (mut client, uri) = (Client::uninitialised(), "untitled:a.ez");
        client
            .request("initialize", json!({ "capabilities": { "general": { "positionEncodings": offer } } }));
        client.open(uri, "prints \"😀\" $x # é");
        assert_eq!(messages(&mut client, uri).len(), 1);
        assert_eq!(client.diagnostics[uri][0]["range"], range((0, column), (0, column + 2)));
        client.change(uri, range((0, column), (0, column + 2)), "1");
        assert_eq!(messages(&mut client, uri).len(), 0);
        let data = client.ask("semanticTokens/full", uri, json!({}))["data"].clone();
        assert_eq!(
            data.as_array().unwrap()[..15],
            *json!([0, 0, 6, 0, 0, 0, 7, column - 8, 3, 0, 0, column - 7, 1, 2, 0]).as_array().unwrap()
        );
    }
}

#[test]
fn hints_become_fixes_that_the_parser_accepts() {
    for (name, text, fixed) in [
        ("a.gfs", "ad r0 1 -- one", Some("add r0 1 -- one")),
        ("a.gfs", "  mov r0, #5 ; five", Some("  set r0 5 ; five")),
        ("a.gfs", "jeq r0 0 1", Some("jeq 1 r0 0")),
        ("a.gfs", " r0 = r1 + 2", Some(" set r0 r1\n add r0 2")),
        ("a.gfs", "add r0", None),
        ("a.ez", "printi t0", Some("printi $t0")),
        ("a.ez", "j agian\nagain:", Some("j again\nagain:")),
        ("a.ez", "move $t0 9999999999", Some("# gfsc: --word-size 8\nmove $t0 9999999999")),
        ("a.ez", "move $t0 1;", Some("move $t0 1")),
        ("a.gfs", "log 1 % one", Some("log 1 -- one")),
        ("a.casm", "JMP top:\nLBL top", None),
        ("a.casm", "top:\nHALT", Some("LBL top\nHALT")),
    ] {
        let (mut client, uri) = opened(name, text);
        assert_eq!(client.action(&uri, 0, "").map(|edits| edited(text, &edits)).as_deref(), fixed, "{text}");
    }
}

#[test]
fn jumps_show_their_landings_and_are_aimed_again_after_typing() {
    let text = "set r0 3\n-- again\nsub r0 1\njne -1 r0 0\njmp 1\n";
    let (mut client, uri) = opened("a.gfs", text);
    let hints = |client: &mut Client| {
        each(&client.ask("inlayHint", &uri, json!({ "range": range((0, 0), (99, 0)) })), "label")
    };
    assert_eq!(hints(&mut client), ["→ line 3", "→ the end"]);
    assert_eq!(client.ask("definition", &uri, at(3, 0))["range"], range((2, 0), (2, 0)));
    // A line is typed at the very start of the jump's own, a key at a time.
    for (column, key) in "log r0\n".chars().enumerate() {
        client.change(&uri, range((3, column), (3, column)), &key.to_string());
    }
    client.change(&uri, range((6, 0), (6, 0)), "log 8");
    assert_eq!(hints(&mut client), ["→ line 4, not where it was aimed", "→ line 7"]);
    client.change(&uri, range((6, 0), (6, 0)), "log 9\n");
    assert_eq!(hints(&mut client), ["→ line 4, not where it was aimed", "→ line 7, not where it was aimed"]);
    let (now, aimed) = (
        "set r0 3\n-- again\nsub r0 1\nlog r0\njne -1 r0 0\njmp 1\nlog 9\nlog 8",
        "set r0 3\n-- again\nsub r0 1\nlog r0\njne -2 r0 0\njmp 2\nlog 9\nlog 8",
    );
    assert_eq!(edited(now, &client.action(&uri, 0, "Re-aim").unwrap()), aimed);
    client.change(&uri, Value::Null, aimed);
    assert_eq!(client.action(&uri, 0, "Re-aim"), None);
    // A target that is deleted passes to the next instruction, and undoing that brings it back.
    client.change(&uri, range((2, 0), (3, 0)), "");
    assert_eq!(client.action(&uri, 0, "Re-aim").unwrap()[0]["newText"], "-1");
    client.change(&uri, range((2, 0), (2, 0)), "sub r0 1\n");
    assert_eq!(client.action(&uri, 0, "Re-aim"), None);
}

/// Types `keys` at the `|` of `text`, where `<` is Backspace. Gives the offsets that Re-aim then offers.
fn offered_after_typing(text: &str, keys: &str, sends_everything: bool) -> Vec<String> {
    let (before, after) = text.split_once('|').expect("a cursor");
    let mut before = before.to_owned();
    let (mut client, uri) = opened("a.gfs", &format!("{before}{after}"));
    let end_of = |text: &str| (text.matches('\n').count(), text.rsplit('\n').next().map_or(0, str::len));
    for key in keys.chars() {
        let cursor = end_of(&before);
        if key == '<' {
            before.pop();
        } else {
            before.push(key);
        }
        match key {
            _ if sends_everything => client.change(&uri, Value::Null, &format!("{before}{after}")),
            '<' => client.change(&uri, range(end_of(&before), cursor), ""),
            _ => client.change(&uri, range(cursor, cursor), &key.to_string()),
        }
    }
    let edits = client.action(&uri, 0, "Re-aim").unwrap_or(json!([]));
    edits
        .as_array()
        .expect("a list")
        .iter()
        .map(|edit| edit["newText"].as_str().expect("text").to_owned())
        .collect()
}

#[test]
fn a_jump_that_is_written_before_its_target_has_not_strayed() {
    let no_offsets: &[&str] = &[];
    for (text, keys, offsets) in [
        ("|", "set r0 3\njeq 2 r0 3\nlog 111\nlog 222\nlog 333\n", no_offsets),
        ("|", "jeq 3 r0 3\nlog 1\n-- a note\nlog 2\n\n-- then\nlog 3\nlog 4", no_offsets),
        ("|", "jeq 2 r0 3\nlgo 1<<<<<<\nlog 1\nl<log 2\nlog 3", no_offsets),
        ("|", "jeq 4 r0 3\njeq 2 r1 0\nlog 1\nlog 2\nlog 3\nlog 4", no_offsets),
        // In the middle of a program, and at the end of one that was saved half written.
        ("set r0 3|\nlog 8\nlog 9\n", "\njeq 2 r0 3\nlog 1\nlog 2\nlog 3", no_offsets),
        ("set r0 3\n|log 8\nlog 9\n", "jeq 3 r0 3\nlog 1\nlog 2\n", no_offsets),
        ("jeq 3 r0 3\nlog 1\n|", "log 2\nlog 3\nlog 4\n", no_offsets),
        // The target is written first, and then the lines that the jump skips.
        ("jeq 3 r0 3|\nlog 9", "\nlog 1\nlog 2", no_offsets),
        ("jeq 3 r0 3|\nlog 9", "\nlog 1\nlog 2\nlog 3", &["4"]),
        // A line that goes between a finished jump and its target still moves it.
        ("jeq 2 r0 3\nlog 1|\nlog 2\n", "\nlog 5", &["3"]),
        ("jeq 2 r0 3\n|log 1\n", "log 5\n", &["3"]),
        ("jeq 2 r0 3|\nlog 1", "\nlog 5", &["3"]),
        ("add r0 1|\njne -1 r0 3\n", "\njeq 2 r0 2\nlog r0", &["-3"]),
    ] {
        for sends_everything in [false, true] {
            assert_eq!(
                offered_after_typing(text, keys, sends_everything),
                offsets,
                "{text:?} {keys:?} {sends_everything}"
            );
        }
    }
}

#[test]
fn the_life_cycle_is_the_specifications() {
    let mut client = Client::uninitialised();
    let code = |client: &mut Client, method| client.request(method, json!({}))["error"]["code"].as_i64();
    assert_eq!(
        [code(&mut client, "textDocument/hover"), code(&mut client, "initialize")],
        [Some(-32002), None]
    );
    let codes = ["initialize", "$/unknown", "textDocument/hover", "shutdown", "textDocument/hover"]
        .map(|method| code(&mut client, method));
    assert_eq!(codes, [Some(-32600), Some(-32601), Some(-32602), None, Some(-32600)]);
    for (mut client, status) in [(client, 0), (Client::start(), 1)] {
        client.notify("exit", Value::Null);
        assert_eq!(client.server.wait().unwrap().code(), Some(status));
    }
}

/// The server cannot get to the second request before the client has read its long answer to the first.
#[test]
fn a_request_that_still_waits_can_be_cancelled() {
    let (mut client, uri) = opened("a.gfs", &"add r0 1\n".repeat(50_000));
    for id in ["first", "second"] {
        client.send(&json!({ "id": id, "method": "textDocument/semanticTokens/full", "params": { "textDocument": { "uri": uri } } }).to_string());
    }
    client.notify("$/cancelRequest", json!({ "id": "second" }));
    client.notify("longer than a pipe holds", json!("x".repeat(1 << 20)));
    assert!(client.response()["result"].is_object());
    assert_eq!(client.response()["error"]["code"], -32800);
}

#[test]
fn an_answer_about_a_huge_file_is_cut_short() {
    let (mut client, uri) = opened("a.gfs", &format!("mem{}\nlog 1", " 7".repeat(50_000)));
    let data = client.ask("semanticTokens/full", &uri, json!({}))["data"].as_array().unwrap().clone();
    assert_eq!(data.len(), 5 * (2000 + 2));
    assert_eq!(data[5 * 2000..][..3], [1, 0, 3], "the next line has its colours");

    let labels: String = (0..21_000).map(|number| format!("l{number}:\n")).collect();
    let (mut client, uri) = opened("a.ez", &labels);
    assert_eq!(client.ask("documentSymbol", &uri, json!({})).as_array().unwrap().len(), 20_000);
}

#[test]
fn no_message_brings_it_down() {
    let (mut client, uri) = opened("a.gfs", "jmp 1");
    client.write(b"noise\r\nContent-Length: x\r\n\r\nContent-Length: 99999999999\r\n\r\n");
    assert_eq!(client.response()["error"]["code"], -32700);
    for (body, code) in [
        ("{", -32700),
        (&"[".repeat(9999), -32700),
        ("[]", -32600),
        ("7", -32600),
        (r#"{"id":{},"method":"x"}"#, -32600),
    ] {
        client.send(body);
        assert_eq!(client.response()["error"]["code"], code);
    }
    client.send(r#"{"id":1,"result":null}"#);
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": uri }, "contentChanges": [7, { "range": -1 }] }),
    );
    client.change(&uri, range((9, 9), (0, 99)), "");
    client.send(&format!(r#"{{"method":"textDocument/didChange","params":{{"textDocument":{{"uri":"{uri}"}},"contentChanges":[{{"text":"x\ud800"}}]}}}}"#));
    assert_eq!(messages(&mut client, &uri), ["unknown instruction `x\u{fffd}`"]);
}

#[test]
fn every_request_is_answered_anywhere_in_a_mangled_program() {
    let methods = "hover completion definition references documentSymbol prepareRename formatting codeAction inlayHint semanticTokens/full";
    let pieces = [
        "\n", "\r", "\0", "\u{feff}", "😀", "\"", "'", ":", "(", "-", "$", "–", "#", " ", "\x1a", "jmp 2\n",
        "",
    ];
    let (mut client, mut rng) = (Client::start(), fastrand::Rng::with_seed(1));
    for program in test_support::languages()
        .into_iter()
        .flat_map(|language| programs(&format!("tests/cases/{language}")))
    {
        let (uri, text) = (
            format!("file://{}", program.display()),
            String::from_utf8_lossy(&std::fs::read(&program).unwrap()).into_owned(),
        );
        client.open(&uri, &text);
        for _ in 0..4 {
            let place = (rng.usize(..text.lines().count().min(40) + 2), rng.usize(..12));
            let selected = range(place, (place.0 + rng.usize(..3) / 2, place.1 + rng.usize(..3)));
            for method in methods.split(' ') {
                client.ask(
                    method,
                    &uri,
                    json!({ "position": selected["start"], "range": range((0, 0), (99, 0)) }),
                );
            }
            client.change(&uri, selected, pieces[rng.usize(..pieces.len())]);
        }
        client.notify("textDocument/didClose", json!({ "textDocument": { "uri": uri } }));
    }
}

#[test]
fn signature_help_marks_the_operand_that_is_being_written() {
    for (name, line, expected) in [
        ("a.gfs", "add |", "add [REGISTER] VALUE"),
        ("a.gfs", "add r0| 1", "add [REGISTER] VALUE"),
        ("a.gfs", "init 1 2 |", "init [VALUE...]"),
        ("a.gfs", "add|", ""),
        ("a.gfs", "add r0 1 -- Why |", ""),
        ("a.ez", "top: INC $t0|", "inc [RESULT]"),
        ("a.ez", "inc $t0 |", "inc RESULT [A]"),
        ("a.casm", "SETREG GP_I32_0 |", "SETREG REGISTER [VALUE]"),
        ("a.asm", "add r1,5,|\nadd r0,1,r2\nstop", "add rs VALUE [rd]"),
        ("a.asm", "$1 = $2 + |\nwrite $1", "SLOT = A OPERATOR [B]"),
        ("a.asm", "to end if $1 > |\nwrite $1\nend:", "to LABEL if [CONDITION]"),
    ] {
        let (mut client, uri) = opened(name, &line.replace('|', ""));
        let help = client.ask("signatureHelp", &uri, at(0, line.find('|').unwrap()));
        let number = |value: &Value| value.as_u64().unwrap_or_default() as usize;
        let signature = &help["signatures"][number(&help["activeSignature"])];
        let mut label = signature["label"].as_str().unwrap_or_default().to_owned();
        if let Some(ends) = signature["parameters"][number(&help["activeParameter"])]["label"].as_array() {
            label.insert(number(&ends[1]), ']');
            label.insert(number(&ends[0]), '[');
        }
        assert_eq!(label, expected, "{line}");
    }
}

#[test]
fn an_old_version_in_a_diff_has_no_errors_about_its_imports() {
    let (mut client, uri) = (Client::start(), "git:/project/main.ez?%7B%22ref%22%3A%22~%22%7D");
    client.open(uri, "import \"lib.ez\"\ncall twice\nexit");
    assert_eq!(messages(&mut client, uri), [""; 0]);
}

#[test]
fn a_rename_in_a_large_workspace_reaches_every_importer() {
    let folder =
        Folder::with(&[("lib/f.ez", "f:\nreturn"), ("z/z/last.ez", "import \"../../lib/f.ez\"\ncall f")]);
    (0..6000).for_each(|number| folder.write(&format!("notes/{number}.md"), ""));
    folder.shell("ln -s .. notes/loop");
    let (mut client, root) = (Client::uninitialised(), format!("file://{}", folder.path().display()));
    client.request("initialize", json!({ "rootUri": root, "workspaceFolders": [{ "uri": root }] }));
    let library = format!("{root}/lib/f.ez");
    client.open(&library, "f:\nreturn");
    let changes = client.ask("rename", &library, at(0, 0))["changes"].clone();
    let mut changed = Vec::from_iter(changes.as_object().unwrap().keys().cloned());
    changed.sort();
    assert_eq!(changed, [library, format!("{root}/z/z/last.ez")]);
}
