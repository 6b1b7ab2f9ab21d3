//! The debugger needs no screen and no clock.

use super::*;
use crate::tools::run::testing::loaded;

const FACTORIAL: &str = "\
move $a0 3
call factorial
printi $r0
exit
factorial:
move $r0 1
beq $a0 0 done
push $a0
dec $a0
call factorial
pop $a0
mul $r0 $r0 $a0
done:
return";

fn start(loaded: &Loaded) -> Debugger<'_> {
    Debugger::new(loaded, Setup::default(), &|| Duration::ZERO)
}

fn line(number: usize) -> Row {
    Row { file: 0, line: number - 1 }
}

impl Debugger<'_> {
    /// Carries out the whole of a command, and gives the line at which that stops, or 0.
    fn after(&mut self, command: Command) -> usize {
        self.obey(command);
        self.tick(Duration::ZERO, Duration::from_secs(1));
        self.current_row().map_or(0, |row| row.line + 1)
    }

    fn place(&self, name: &str) -> Location {
        self.location(name).unwrap()
    }

    fn value(&self, name: &str) -> String {
        self.show(self.place(name)).text
    }
}

#[test]
fn a_line_of_input_is_echoed_once_where_it_is_first_read() {
    let loaded =
        loaded("a.ez", "prints \"a? \"\nreadi $t0\nprinti $t0\nreadi $t0\nprints \"b? \"\nreadi $t0");
    let mut debugger = start(&loaded);
    debugger.obey(Command::Give("1 2\n3\n4\n".to_owned()));
    debugger.after(Command::Continue);
    let (output, typed) =
        (|text: &str| Passage::Output(text.into()), |text: &str| Passage::Typed(text.into()));
    let expected = [output("a? "), typed("1 2\n"), output("1b? "), typed("3\n"), output("")];
    assert_eq!(debugger.history.conversation(), expected);
    debugger.obey(Command::GoToStep(1));
    assert_eq!(debugger.history.conversation(), [output("a? ")]);
}

#[test]
fn a_run_waits_for_input_and_then_goes_on() {
    let loaded = loaded("echo.asm", "read $0\n# Twice.\nwrite $0\nwrite $0");
    let mut debugger = start(&loaded);
    debugger.obey(Command::ToggleBreakpoint(line(2)));
    assert!(debugger.after(Command::Continue) == 1 && debugger.is_waiting);
    assert_eq!(debugger.after(Command::Give("7\n".to_owned())), 3);
    assert_eq!(debugger.notice, Some(Notice::Breakpoint(String::new())));
    debugger.obey(Command::Step);
    assert_eq!(debugger.history.now.output.text(), "$ [ 0 ] 7\n");
    debugger.obey(Command::StepBack);
    assert_eq!(debugger.history.now.output.text(), "");
}

#[test]
fn stepping_over_and_out_counts_the_calls_of_a_recursion() {
    let loaded = loaded("a.ez", FACTORIAL);
    let mut debugger = start(&loaded);
    debugger.obey(Command::StepOut);
    assert_eq!(debugger.notice, Some(Notice::NoCall));
    assert_eq!(debugger.after(Command::RunTo(line(10))), 10);
    assert_eq!((debugger.after(Command::StepOver), debugger.value("$r0")), (11, "2".to_owned()));
    assert_eq!((debugger.after(Command::StepOut), debugger.value("$r0")), (3, "6".to_owned()));
}

#[test]
fn other_languages_have_calls_too() {
    let programs = [
        ("a.casm", "CALL F\nHALT\nLBL F\nPUSH 0x1\nRET"),
        ("a.asm", "jmp r31 F\nstop\nF: add r1 r0 1\njmp r0 r31"),
    ];
    for (name, source) in programs {
        let loaded = loaded(name, source);
        let mut debugger = start(&loaded);
        assert_eq!((debugger.after(Command::StepOver), debugger.history.steps() > 2), (2, true), "{name}");
        debugger.obey(Command::StepBack);
        assert_eq!(debugger.calls(5)[0].routine, "F");
    }
}

#[test]
fn a_watch_stops_a_run_in_both_directions() {
    let loaded = loaded("a.ez", FACTORIAL);
    let mut debugger = start(&loaded);
    let location = debugger.place("$r0");
    debugger.after(Command::RunTo(line(12)));
    debugger.obey(Command::ToggleWatch(location));
    let change = Notice::Watched { location, old: "1".to_owned(), new: "2".to_owned(), by: Some(line(12)) };
    assert_eq!((debugger.after(Command::Continue), debugger.notice.clone()), (14, Some(change.clone())));
    assert_eq!((debugger.after(Command::ContinueBack), debugger.notice.clone()), (12, Some(change)));
    assert_eq!(debugger.after(Command::ContinueBack), 6);
    assert_eq!((debugger.after(Command::ContinueBack), debugger.notice), (1, Some(Notice::AtTheStart)));
}

#[test]
fn the_writer_of_a_value_is_found_however_long_ago_it_ran() {
    let loaded =
        loaded("a.gfs", "mem 0 0\nset r1 7\nstore r1 1\nstore r1 1\nadd r0 1\njne -1 r0 200000\nhalt");
    let mut debugger = start(&loaded);
    debugger.after(Command::RunTo(line(7)));
    let (steps, never) = (debugger.history.steps(), debugger.place("r3"));
    debugger.after(Command::GoToWriter(never));
    assert_eq!(
        (debugger.history.steps(), debugger.notice.clone()),
        (steps, Some(Notice::NeverWritten(never)))
    );
    // Writing the same value again counts.
    assert_eq!(debugger.after(Command::GoToWriter(Location::Cell(1))), 4);
    assert_eq!(debugger.after(Command::GoToWriter(Location::Cell(1))), 3);
}

#[test]
fn a_changed_value_holds_from_its_step_on() {
    let loaded = loaded("a.gfs", "add r0 1\njne -1 r0 5000\nlog r1");
    let mut debugger = start(&loaded);
    debugger.obey(Command::Step);
    debugger.obey(Command::Change(Location::Register(1), 9.into(), Kind::Integer));
    debugger.after(Command::Continue);
    debugger.obey(Command::StepBack);
    debugger.obey(Command::Step);
    assert_eq!(debugger.history.now.output.text(), "9\n");
    debugger.after(Command::ContinueBack);
    debugger.after(Command::Continue);
    assert_eq!(debugger.history.now.output.text(), "0\n");
}

#[test]
fn a_breakpoint_follows_its_line_through_an_edit() {
    let (old, new) = (
        loaded("a.gfs", "set r0 1\nlog r0\nhalt"),
        loaded("a.gfs", "set r1 5\nadd r1 1\nset r0 2\nlog r0\nhalt"),
    );
    let mut debugger = start(&old);
    debugger.obey(Command::ToggleBreakpoint(line(2)));
    let mut reloaded = start(&new);
    reloaded.resume(debugger.end());
    assert_eq!((reloaded.after(Command::Continue), reloaded.value("r0")), (4, "2".to_owned()));
}

#[test]
fn going_to_a_step_passes_breakpoints_and_watched_values_either_way() {
    let loaded = loaded("a.gfs", "add r0 1\njne -1 r0 3000");
    let mut debugger = start(&loaded);
    debugger.obey(Command::ToggleBreakpoint(line(2)));
    debugger.obey(Command::ToggleWatch(debugger.place("r0")));
    for (wanted, reached, value) in [(5001, 5001, "2501"), (10, 10, "5"), (u64::MAX, 6000, "3000")] {
        debugger.after(Command::GoToStep(wanted));
        assert_eq!((debugger.history.steps(), &*debugger.value("r0")), (reached, value));
    }
}

#[test]
fn a_label_names_its_data() {
    let loaded = loaded("a.asm", "load r1 r0 second\nstop\nfirst:\n4\nsecond:\n5");
    assert_eq!(start(&loaded).value("second"), "5");
}

#[test]
fn a_whole_number_that_replaces_a_float_is_a_float() {
    let loaded = loaded("a.ez", "move $ft0 1.5\naddf $ft0 $ft0 1.0");
    let mut debugger = start(&loaded);
    debugger.obey(Command::Step);
    debugger.obey(debugger.changing(debugger.place("$ft0"), "2").unwrap());
    debugger.obey(Command::Step);
    assert_eq!(debugger.value("$ft0"), "3.0");
}

#[test]
fn a_value_that_the_user_gave_is_not_blamed_on_an_instruction() {
    let loaded = loaded("a.gfs", "set r0 1\nadd r0 1\nlog r0");
    let mut debugger = start(&loaded);
    let r0 = debugger.place("r0");
    debugger.obey(Command::Step);
    debugger.obey(debugger.changing(r0, "100").unwrap());
    assert_eq!(debugger.after(Command::GoToWriter(r0)), 2);
    assert_eq!(
        (debugger.notice.clone(), debugger.value("r0")),
        (Some(Notice::ChangedByUser(r0, 1)), "100".into())
    );
    debugger.obey(Command::Step);
    debugger.after(Command::GoToWriter(r0));
    assert_eq!(debugger.notice, Some(Notice::Writer(r0, "101".into())));
}

impl Debugger<'_> {
    /// The values of `name` at each stop from here to the end or the start, with one breakpoint.
    fn stops(&mut self, number: usize, text: &str, name: &str, motion: fn() -> Command) -> Vec<String> {
        self.obey(Command::SetBreakpoint(line(number), self.breakpoint(text).unwrap()));
        let mut values = Vec::new();
        loop {
            self.after(motion());
            if !matches!(self.notice, Some(Notice::Breakpoint(_))) {
                return values;
            }
            values.push(self.value(name));
        }
    }
}

#[test]
fn a_condition_or_a_count_stops_at_the_same_steps_in_both_directions() {
    let loaded = loaded("a.gfs", "mem 4 9 4\nadd r0 1\nset r1 r0\nmod r1 3\njne -3 r0 3000");
    for (text, expected) in [
        ("r0 == 5", "5"),
        ("R0=5", "5"),
        ("r0 < 2 or 2999 <= r0", "1 2999 3000"),
        ("r0 < 9 && memory[r1] == 9 || r0 == 0x10", "1 4 7 16"),
        ("r0 > [1] and r0 < 12", "10 11"),
        ("memory[r0] == 4", "2"),
        ("2500", "2500"),
        (">= 2999", "2999 3000"),
        ("%1000", "1000 2000 3000"),
    ] {
        let mut debugger = start(&loaded);
        assert_eq!(debugger.stops(5, text, "r0", || Command::Continue).join(" "), expected, "{text}");
        let mut backward = debugger.stops(5, text, "r0", || Command::ContinueBack);
        backward.reverse();
        assert_eq!(backward.join(" "), expected, "{text}");
    }
}

#[test]
fn a_condition_compares_floats_characters_and_bits_as_such() {
    let source = "again:\ndec $t0\nsubf $ft0 $ft0 0.5\nadd $t1 $t0 63\npush $t0\nbgt $t0 -5 again";
    let loaded = loaded("a.ez", source);
    for (text, expected) in [
        ("$ft0 == -1.5", "-3"),
        ("$ft0 > -1", "-1"),
        ("'<' == $t1", "-3"),
        ("$t1 == '='", "-2"),
        ("t0 == 0xfffffffe", "-2"),
        ("4($sp) == -3", "-4"),
    ] {
        assert_eq!(start(&loaded).stops(6, text, "$t0", || Command::Continue), [expected], "{text}");
    }
}

#[test]
fn a_condition_that_makes_no_sense_is_refused() {
    let loaded = loaded("a.gfs", "log r2");
    let problem = |text: &str| start(&loaded).breakpoint(text).err().unwrap();
    assert_eq!(problem("r2"), "`r2` is no comparison, such as `r2 == 5`");
    assert_eq!(problem("r9 == 1"), "`r9` is no register, cell or number");
    assert_eq!(problem("r1 + 1 == 2"), "`r1 + 1` is no register, cell or number");
    assert_eq!(problem("r1 <"), "a comparison needs a value on each side");
    assert!(problem("8 == 1").contains("`memory[8]`") && problem("%0").contains("is no count"));
    assert!(problem(&"r1 == 1 and ".repeat(100)).contains("1000 characters"));
}

#[test]
fn a_line_is_found_by_its_number_or_its_label() {
    let programs = [
        ("a.ez", "call F\nexit\nF:\n# Nothing.\nreturn", 5),
        ("a.casm", "CALL F\nHALT\nLBL F\nRET", 3),
        ("a.asm", "jmp r31 F\nstop\nF: jmp r0 r31", 3),
        ("a.asm", "to F\nwrite $0\nF:\nwrite $1", 4),
    ];
    for (name, source, number) in programs {
        let loaded = loaded(name, source);
        let mut debugger = start(&loaded);
        assert_eq!(debugger.after(Command::RunTo(debugger.row_named("F", 0).unwrap())), number, "{source}");
        assert_eq!(debugger.row_named(&format!("{name}:2"), 0), Ok(line(2)));
        assert!(["0", "9", "G", "b.ez:1"].iter().all(|text| debugger.row_named(text, 0).is_err()));
    }
}
