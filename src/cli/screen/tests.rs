//! Drives the debugger with keys, and looks at its screen.

use std::time::Duration;

use crossterm::event::KeyCode;
use ratatui::Terminal;
use ratatui::backend::TestBackend;

use super::app::App;
use super::view;
use crate::debugger::Debugger;
use crate::os::clock;
use crate::run::testing::loaded;

/// `\n` is Enter and `\x08` Backspace.
fn press(app: &mut App, keys: &str) {
    for key in keys.chars() {
        let code = match key {
            '\n' => KeyCode::Enter,
            '\x08' => KeyCode::Backspace,
            _ => KeyCode::Char(key),
        };
        app.press(code.into());
        while app.debugger.is_at_full_speed() {
            app.tick(Duration::ZERO, Duration::from_millis(10));
        }
    }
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
    let mut app = App::new(Debugger::new(&loaded, None, &clock::now));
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
    let mut app = App::new(Debugger::new(&loaded, Some(b"0\n".to_vec()), &clock::now));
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
fn history_is_bounded() {
    let loaded = loaded("forever.gfs", "add r0 1\njmp -1");
    let mut app = App::new(Debugger::new(&loaded, None, &clock::now));
    press(&mut app, &"s".repeat(150_000));
    press(&mut app, "uu");
    assert_eq!(app.debugger.history.now.run.machine.registers()[0].1.small(), Some(74_999));
    assert!(app.debugger.history.oldest_step() > 0);
}

#[test]
fn playing_takes_steps_at_the_chosen_speed() {
    let loaded = loaded("forever.gfs", "jmp 0");
    let mut app = App::new(Debugger::new(&loaded, None, &clock::now));
    press(&mut app, "+p");
    app.tick(Duration::from_millis(260), Duration::from_secs(60));
    assert_eq!((app.debugger.speed(), app.debugger.history.steps()), (20, 5));
}

#[test]
fn draws_at_any_size() {
    for (name, source) in [("a.casm", "PUSH 0x7\nHALT"), ("a.gfs", ""), ("a.ez", "readln 524288")] {
        let loaded = loaded(name, source);
        let mut app = App::new(Debugger::new(&loaded, None, &clock::now));
        press(&mut app, "]]js");
        for (width, height) in [(1, 1), (39, 30), (40, 12), (41, 13), (300, 100)] {
            assert_eq!(screen_of_size(&app, width, height).contains("Output"), width >= 40);
        }
    }
}
