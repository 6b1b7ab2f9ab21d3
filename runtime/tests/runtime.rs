//! Seeded property tests of the runtime's algorithms against simple or well-known versions.

use fastrand::Rng;
use gfsc_runtime::big::Integer;
use gfsc_runtime::ezasm::heap::{Heap, Room};
use gfsc_runtime::ezasm::{Layout, float};
use gfsc_runtime::fault::Message;
use gfsc_runtime::io::{Input, Output};
use gfsc_runtime::minimips::Instruction;
use gfsc_runtime::numbers;
use gfsc_runtime::numbers::{read_integer, scan_integer};
use num_bigint::BigInt;
use num_integer::Integer as _;

/// Limbs of all ones, all zeros and single bits are what make long division correct its guesses.
fn awkward_number(rng: &mut Rng, most_limbs: usize) -> BigInt {
    let limb = |rng: &mut Rng| match rng.u8(..7) {
        0 => 0,
        1 => u64::MAX,
        2 => u64::MAX - rng.u64(..3),
        3 => (1 << 63) + rng.u64(..2),
        4 => 1 << rng.u32(..64),
        _ => rng.u64(..),
    };
    let magnitude = (0..rng.usize(..=most_limbs)).fold(BigInt::ZERO, |value, _| (value << 64) + limb(rng));
    if rng.bool() { -magnitude } else { magnitude }
}

#[test]
fn exact_integers_agree_with_num_bigint() {
    let ours = |value: &BigInt| Integer::from_decimal(value.to_string().as_bytes());
    let mut rng = Rng::with_seed(1);
    for round in 0..30_000 {
        // A few are long enough to be split several times over.
        let limbs = if round % 100 == 0 { 600 } else { 6 };
        let b = awkward_number(&mut rng, limbs);
        let a = if rng.bool() {
            awkward_number(&mut rng, limbs)
        } else {
            awkward_number(&mut rng, limbs) * &b - rng.i8(-1..=1)
        };
        let (x, y) = (ours(&a), ours(&b));
        assert_eq!((x.to_string(), x.bits()), (a.to_string(), a.bits()));
        assert_eq!(x.small(), i64::try_from(&a).ok());
        assert_eq!(x.plus(&y), ours(&(&a + &b)), "{a} + {b}");
        assert_eq!(x.minus(&y), ours(&(&a - &b)), "{a} - {b}");
        assert_eq!(x.times(&y), ours(&(&a * &b)), "{a} * {b}");
        assert_eq!(x.compare(&y), a.cmp(&b), "{a} against {b}");
        let expected = (b != BigInt::ZERO).then(|| a.div_rem(&b));
        assert_eq!(
            x.divided_by(&y),
            expected.map(|(quotient, rest)| (ours(&quotient), ours(&rest))),
            "{a} / {b}"
        );
    }
}

#[test]
fn integers_are_written_in_decimal() {
    let mut rng = Rng::with_seed(2);
    let edges = (0..19).flat_map(|power| [10_i64.pow(power) - 1, 10_i64.pow(power), -10_i64.pow(power)]);
    let random: Vec<i64> = (0..100_000).map(|_| rng.i64(..) >> rng.u32(..64)).collect();
    for value in edges.chain([i64::MIN, i64::MAX]).chain(0..20_000).chain(random) {
        let mut written = Vec::new();
        written.write_integer(value);
        assert_eq!(written, value.to_string().as_bytes());
    }
}

#[test]
fn malloc_takes_the_lowest_place_that_fits() {
    let layout = Layout::new(4, 1 << 20);
    let mut rng = Rng::with_seed(3);
    let (mut heap, mut room) =
        (Heap::NEW, Room { layout, heap_pointer: layout.heap(), stack_pointer: layout.end });
    let mut live: Vec<(i64, i64)> = Vec::new();
    for _ in 0..20_000 {
        if !live.is_empty() && rng.usize(..600) < live.len() {
            let (start, _) = live.remove(rng.usize(..live.len()));
            assert_eq!(heap.release(start), Ok(()));
            assert!(heap.release(start).is_err());
            continue;
        }
        let size = rng.i64(1..60);
        let gap_start = |index: usize| index.checked_sub(1).map_or(layout.heap(), |before| live[before].1);
        let index =
            (0..live.len()).find(|&index| live[index].0 - gap_start(index) >= size).unwrap_or(live.len());
        let start = gap_start(index);
        assert_eq!(heap.allocate(size, room), Ok(start));
        live.insert(index, (start, start + size));
        room.heap_pointer = room.heap_pointer.max(start + size);
    }
}

#[test]
fn float_remainder_is_exact() {
    let mut rng = Rng::with_seed(4);
    let special = [0.0, -0.0, 1.0, f64::INFINITY, f64::NAN, f64::MAX, f64::MIN_POSITIVE, 5e-324];
    for _ in 0..20_000 {
        let [a, b] = [(); 2]
            .map(|()| if rng.u8(..4) == 0 { special[rng.usize(..8)] } else { f64::from_bits(rng.u64(..)) });
        let (ours, expected) = (float::remainder(a, b), a % b);
        assert!(ours.to_bits() == expected.to_bits() || (ours.is_nan() && expected.is_nan()), "{a} % {b}");
    }
}

#[test]
fn floats_are_read_and_written_as_java_does() {
    for (input, output) in [
        ("3", "3.0"),
        ("-.0", "-0.0"),
        ("+2.5f", "2.5"),
        ("9999999.", "9999999.0"),
        ("1e7d", "1.0E7"),
        ("0.0009765625", "9.765625E-4"),
        ("0x1.8p1", "3.0"),
        ("0x1p-1074", "4.9E-324"),
        ("-Infinity", "-Infinity"),
        ("NaN", "NaN"),
    ] {
        assert_eq!(float::read(&mut input.as_bytes()).map(float::format), Ok(output.to_owned()));
    }
    for input in ["", "inf", "nan", "1e", "--1", "0x1.8", "0xp1", "1,5", "."] {
        assert!(float::read(&mut input.as_bytes()).is_err(), "{input}");
    }
}

#[test]
fn numeric_input_may_have_a_mark_and_any_line_ends() {
    for text in ["1\n-2\n", "\u{feff}1\r\n\r\n-2", "\u{feff}\r\n 1\r-2\r", "+1 -2"] {
        let (mut words, mut scanned) = (text.as_bytes(), text.as_bytes());
        assert_eq!([(); 3].map(|()| read_integer(&mut words)), [Ok(Some(1)), Ok(Some(-2)), Ok(None)]);
        assert_eq!([(); 3].map(|()| scan_integer(&mut scanned).ok()), [Some(1), Some(-2), None]);
    }
    assert!(read_integer(&mut &b"\xff\xfe1\0"[..]).unwrap_err().0.contains("UTF-16"));
}

#[test]
fn a_fault_about_any_input_is_one_short_printable_line() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..20_000 {
        let alphabet = b"0123456789+-.xpeE \r\n\xef\xbb\xbf\xff\x1b\0f";
        let bytes: Vec<u8> = (0..rng.usize(..80)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect();
        let faults = [
            read_integer(&mut &*bytes).err(),
            scan_integer(&mut &*bytes).err(),
            float::read(&mut &*bytes).err(),
        ];
        for fault in faults.into_iter().flatten() {
            assert!(fault.0.len() < 200 && !fault.0.contains(char::is_control), "{fault:?}");
        }
    }
}

#[test]
fn an_instruction_survives_encoding() {
    let mut rng = Rng::with_seed(6);
    for instruction in (0..20_000).filter_map(|_| Instruction::decode(rng.i32(..))) {
        assert_eq!(Instruction::decode(instruction.encode()), Some(instruction));
    }
}

#[test]
fn a_message_agrees_in_number() {
    let message = Message("{1} of {0} cell{s}");
    assert_eq!(message.with(&[&1, &"{0}"]).0, "{0} of 1 cell");
    assert_eq!(message.with(&[&2, &1]).0, "1 of 2 cells");
}

/// Shows no bytes ahead, so that numbers are read from it one byte at a time.
struct Trickle<'a>(&'a [u8]);

impl Input for Trickle<'_> {
    fn peek(&mut self) -> Option<u8> {
        self.0.peek()
    }

    fn advance(&mut self) {
        self.0.advance();
    }
}

#[test]
fn a_number_is_the_same_whether_or_not_it_is_all_at_hand() {
    let mut rng = Rng::with_seed(5);
    let pieces = [" ", "\n", "\r\n", "-", "+", "0", "7", "999999999", "922337203685477580", "x"];
    for _ in 0..20_000 {
        let text: String = (0..6).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        let (mut whole, mut trickle) = (text.as_bytes(), Trickle(text.as_bytes()));
        assert_eq!(numbers::read_integer(&mut whole), numbers::read_integer(&mut trickle), "{text:?}");
        assert_eq!(numbers::scan_integer(&mut whole), numbers::scan_integer(&mut trickle), "{text:?}");
        assert_eq!(whole, trickle.0, "{text:?}");
    }
}
