//! Drives the debugger with keys, and looks at its screen.

use std::time::Duration;

use crossterm::event::{Event, KeyCode};
use ratatui::Terminal;
use ratatui::backend::TestBackend;

use super::app::{App, Exit, HELP};
use super::keys::Keys;
use super::view;
use crate::lang::Loaded;
use crate::os::clock;
use crate::tools::debugger::{Debugger, Setup};
use crate::tools::run::testing::{loaded, try_loading};

/// `\n` is Enter and `\x08` Backspace.
fn code(key: char) -> KeyCode {
    match key {
        '\n' => KeyCode::Enter,
        '\x08' => KeyCode::Backspace,
        _ => KeyCode::Char(key),
    }
}

/// These events arrive all at once.
fn send(app: &mut App, events: impl IntoIterator<Item = Event>) -> Option<Exit> {
    let mut keys = Keys::default();
    for event in events {
        keys.add(event);
    }
    let exit = keys.pass_to(app);
    while app.debugger.is_at_full_speed() {
        app.tick(Duration::ZERO, Duration::from_millis(10));
    }
    exit
}

fn burst(app: &mut App, keys: &str) -> Option<Exit> {
    send(app, keys.chars().map(|key| Event::Key(code(key).into())))
}

fn press(app: &mut App, keys: &str) {
    for key in keys.chars() {
        assert_eq!(burst(app, &key.to_string()), None);
    }
}

fn app(loaded: &Loaded, setup: Setup) -> App<'_> {
    App::new(Debugger::new(loaded, setup, &clock::now))
}

fn screen_of_size(app: &App, width: u16, height: u16) -> String {
    let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
    terminal.draw(|frame| view::draw(frame, app, true)).unwrap();
    terminal.backend().to_string()
}

fn screen(app: &App) -> String {
    screen_of_size(app, 80, 24)
}

fn screen_after(name: &str, source: &str, keys: &str) -> String {
    let loaded = loaded(name, source);
    let mut app = app(&loaded, Setup::default());
    press(&mut app, keys);
    screen(&app)
}

#[test]
fn gfs() {
    let source = "-- Squares.\nmem 0 0 0 0\nset r1 r0\nmul r1 r0\nlog r1\nstore r1 r0\nadd r0 1\njne -5 r0 4";
    insta::assert_snapshot!(screen_after("squares.gfs", source, "jjjjjjbccc"));
}

#[test]
fn ezasm() {
    let source =
        "prints \"Number? \"\nreadi $a0\ncall twice\nexit\ntwice:\n  push $a0\n  add $r1 $a0 $a0\n  return";
    insta::assert_snapshot!(screen_after("twice.ez", source, "ss21\nss"));
}

#[test]
fn minimips() {
    let source = "add r20 r0 text\nscall 4\nload r1 r0 5000\nstop\ntext: \"a\\33[2J\"";
    insta::assert_snapshot!(screen_after("escape.asm", source, "c"));
}

#[test]
fn an_image_of_classic_minimips_is_disassembled() {
    let image = "0x0 0x082000e1\n0x1 0x70200041\n0x2 0x90000001";
    insta::assert_snapshot!(screen_after("image.txt", image, "ss"));
}

#[test]
fn fake() {
    insta::assert_snapshot!(screen_after(
        "echo.asm",
        "$0 = 500\nagain:\nread &0\nwrite &0\nto again",
        "c7\n12"
    ));
}

#[test]
fn tinycpu() {
    insta::assert_snapshot!(screen_after(
        "call.casm",
        "PUSH 0x7\nCALL f\nHALT\nLBL f\nCMP GP_I32_0 0x1\nRET",
        "ssss"
    ));
}

#[test]
fn stepping_back_undoes_input_output_and_a_fault() {
    let loaded = loaded("divide.ez", "readi $t0\nprinti $t0\npush $t0\ndiv $t0 1 $t0");
    let mut app = app(&loaded, Setup { input: Some(b"0\n".to_vec()), ..Setup::default() });
    let mut screens = Vec::new();
    for _ in 0..4 {
        screens.push(screen(&app));
        press(&mut app, "s");
    }
    assert!(screen(&app).contains("Fault: division of 1 by zero"));
    for earlier in screens.iter().rev() {
        press(&mut app, "u");
        assert_eq!(&screen(&app), earlier);
    }
}

#[test]
fn typed_input_can_be_replaced_after_stepping_back() {
    assert!(screen_after("echo.asm", "read $0\nwrite $0", "s5\nu\x08c6\n").contains("$ [ 0 ] 6"));
}

#[test]
fn pasted_lines_are_input_and_never_keys() {
    let loaded = loaded("echo.ez", "alloc $s0 80\nagain:\nreads $s0\nprints $s0\nprintc '|'\nj again");
    for (first, is_marked) in [("c", true), ("c", false), ("", true), ("", false)] {
        let mut app = app(&loaded, Setup::default());
        press(&mut app, first);
        let exit = match is_marked {
            true => send(&mut app, [Event::Paste("quick\rq\r\nquite".to_owned())]),
            false => burst(&mut app, "quick\nq\nquite"),
        };
        assert_eq!(exit, None);
        press(&mut app, if first.is_empty() { "c" } else { "" });
        assert!(
            screen(&app).contains("quick|q|") && screen(&app).contains("Input: quite"),
            "{}",
            screen(&app)
        );
    }
}

#[test]
fn a_command_that_arrives_at_once_is_still_a_command() {
    let loaded = loaded("a.gfs", "log r1");
    let mut app = app(&loaded, Setup::default());
    assert_eq!(burst(&mut app, "er1 = 0x2a\nsq"), Some(Exit::Quit));
    assert_eq!(app.debugger.history.now.output.text(), "42\n");
}

#[test]
fn the_output_scrolls_no_further_than_its_ends() {
    let source = "add r0 1\nlog r0\njne -2 r0 50";
    let first_row = |keys: &str| {
        let screen = screen_after("a.gfs", source, keys);
        let row = screen.lines().skip_while(|line| !line.contains("Output")).nth(1).unwrap();
        row.split(['│', ' ']).nth(1).unwrap().to_owned()
    };
    assert_eq!(first_row("c"), "47");
    assert_eq!(first_row("c{{{"), "44");
    assert_eq!(first_row(&format!("c{}", "{".repeat(99))), "1");
}

#[test]
fn a_jump_to_a_line_off_the_screen_keeps_its_text() {
    let source = format!("top:  beq $t0 0 far\n{}far: exit", "inc $t1\n".repeat(40));
    assert!(screen_after("a.ez", &source, "").contains("▶ top:  beq $t0 0 far ↳ line 42"));
}

#[test]
fn floats_and_strings_show_as_such_and_x_shows_their_bits() {
    let source = "move $ft0 2.5\nmove $a0 \"Hi\\n\"\nmove $t0 -2\npush $ft0\nexit";
    let (plain, hexadecimal) = (screen_after("a.ez", source, "ssss"), screen_after("a.ez", source, "ssssx"));
    assert!([" 2.5 ", "→ \"Hi\\n\"", "2.5* ◂ $sp"].iter().all(|part| plain.contains(part)), "{plain}");
    assert!(hexadecimal.contains("0x40200000") && hexadecimal.contains("0xfffffffe"), "{hexadecimal}");
}

#[test]
fn a_finding_shows_its_cause_and_the_frames() {
    let source = "move $a0 2\ncall down\nexit\ndown:\n  push $a0\n  beq $a0 0 out\n  dec $a0\n  call down\n  pop $a0\nout:\n  return";
    let loaded = loaded("down.ez", source);
    let mut app = app(&loaded, Setup { checks: true, ..Setup::default() });
    press(&mut app, "c");
    insta::assert_snapshot!(screen(&app));
}

#[test]
fn errors_and_warnings_show_under_their_lines() {
    let loaded = loaded("a.gfs", "set r0 1\ndiv r0 0");
    let mut app = app(&loaded, Setup::default());
    assert!(screen(&app).contains("│     warning: "));
    app.refuse(&try_loading("a.gfs", "set r0 1\nad r0 1\nlog r0").err().unwrap());
    press(&mut app, "sc");
    insta::assert_snapshot!(screen(&app));
}

#[test]
fn the_list_of_keys_fits_a_small_terminal() {
    let screen = screen_after("a.gfs", "halt", "?");
    assert!(HELP.iter().all(|(_, meaning)| screen.contains(meaning)), "{screen}");
}

#[test]
fn playing_takes_steps_at_the_chosen_speed() {
    let loaded = loaded("forever.gfs", "jmp 0");
    let mut app = app(&loaded, Setup::default());
    press(&mut app, "+p");
    app.tick(Duration::from_millis(260), Duration::from_secs(60));
    assert_eq!((app.debugger.speed(), app.debugger.history.steps()), (20, 5));
}

#[test]
fn draws_at_any_size() {
    for (name, source) in [("a.casm", "PUSH 0x7\nHALT"), ("a.gfs", ""), ("a.ez", "readln 524288")] {
        let loaded = loaded(name, source);
        let mut app = app(&loaded, Setup::default());
        press(&mut app, "]]js");
        for (width, height) in [(1, 1), (39, 30), (40, 12), (41, 13), (300, 100)] {
            assert_eq!(screen_of_size(&app, width, height).contains("Output"), width >= 40);
        }
    }
}

#[test]
fn the_cache_shows_each_hit_and_miss_forward_and_back() {
    let loaded = loaded("a.asm", "load r1 r0 100\nstore r1 r0 101\nstop");
    let mut app = app(&loaded, Setup { cache: "lines=2,write=back".parse().ok(), ..Setup::default() });
    press(&mut app, "ss");
    assert!(screen(&app).contains("1: 100 to 103, dirty  hit"), "{}", screen(&app));
    app.debugger.obey(crate::tools::debugger::Command::StepBack);
    press(&mut app, "");
    assert!(
        screen(&app).contains("hits 0, misses 1") && screen(&app).contains("1: 100 to 103  miss"),
        "{}",
        screen(&app)
    );
}

#[test]
fn a_label_is_gone_to_and_given_a_condition() {
    let source = format!("{}again:\ninc $t0\njump again", "inc $t1\n".repeat(50));
    let screen = screen_after("a.ez", &source, "lagain\nB$t0 == 7\nc");
    let parts =
        ["●52 ▶ inc $t0", "stops when $t0 == 7", "Stopped at a breakpoint, when $t0 == 7.", "step 64 "];
    assert!(parts.iter().all(|part| screen.contains(part)), "{screen}");
    assert!(screen_after("a.ez", &source, "l99\n").contains("there is no line 99; the last is 53"));
}

#[test]
fn the_first_lesson_shows_the_real_screen() {
    let lesson = include_str!("../../../docs/students.md");
    let after = |start: &str, end: &str| lesson.split_once(start).unwrap().1.split_once(end).unwrap().0;
    let screen = screen_after("list.gfs", after("$ cat list.gfs\n", "\n$"), "cuu");
    assert!(after("```text screen\n", "\n```").lines().all(|line| screen.contains(line)), "{screen}");
}
