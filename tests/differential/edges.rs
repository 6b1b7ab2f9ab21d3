//! Every arithmetic instruction on every pair of edge values. Random programs meet a given pair too seldom.

use crate::Sample;

fn edges(bits: u32) -> [i64; 9] {
    let most = i64::MAX >> (64 - bits);
    [!most, -most, -2, -1, 0, 1, i64::from(bits) - 1, bits.into(), most]
}

/// Each program has the second value both as a literal and in a register.
pub fn samples() -> Vec<Sample> {
    let mut samples = exact_samples();
    for b in edges(64) {
        // An overflow sends the rest of a run down the exact path, so each pair needs a program of its own.
        for (a, op, language) in edges(64).into_iter().flat_map(|a| {
            ["add", "sub", "mul", "div", "mod"]
                .map(|op| (a, op, if a == 1 || a == -2 { "gfs-v2" } else { "gfs" }))
        }) {
            if a.unsigned_abs() > 64 || language == "gfs-v2" {
                let start = format!("mem {a} {b}\nload r0 0\nload r1 1");
                samples.extend(
                    [b.to_string(), "r1".to_owned()]
                        .map(|right| Sample::new(language, format!("{start}\n{op} r0 {right}\nlog r0"))),
                );
            }
        }
    }
    for word in [4, 8] {
        for b in edges(8 * word) {
            let ops = "add sub mul sll srl sra slt sge addf mulf div mod".split(' ');
            let body: String = ops
                .flat_map(|op| [format!("{op} $t2 $t0 {b}"), format!("{op} $t2 $t0 $t1")])
                .map(|line| line + "\nprinti $t2\nprinti $hi\n")
                .collect();
            let mut sample =
                reading("ezasm", format!("readi $t1\nagain:\nreadi $t0\n{body}j again"), b, 8 * word);
            sample.options = sample.options.word_size(word as u8);
            samples.push(sample);
        }
    }
    for b in edges(64) {
        let body: String = "+ - * /"
            .split(' ')
            .map(|op| format!("$2 = $0 {op} {b}\nwrite $2\n$2 = $0 {op} $1\nwrite $2\n"))
            .collect();
        samples.push(reading("fake", format!("read $1\nagain:\nread $0\n{body}to again"), b, 64));
    }
    for b in edges(32) {
        let body: String = "add sub mul shl shr slt sle div"
            .split(' ')
            .map(|op| format!("{op} r20 r1 r2\nscall 1\n"))
            .collect();
        samples.push(reading(
            "minimips",
            format!("scall 0\nadd r2 r20 0\nagain: scall 0\nadd r1 r20 0\n{body}jmp r0 again"),
            b,
            32,
        ));
        let [least, b] = [i32::MIN, b as i32].map(|value| format!("0x{value:X}"));
        samples.push(Sample::new(
            "tinycpu",
            format!(
                "SETREG GP_I32_0 {least}\nCMP GP_I32_0 {b}\nSETREG GP_I32_1 FLAGS_0\nDIV GP_I32_0 {b}\nHALT"
            ),
        ));
    }
    samples
}

/// The input is `first` and then every edge, with the one that is likeliest to fault last.
fn reading(language: &'static str, source: String, first: i64, bits: u32) -> Sample {
    let input =
        [first].into_iter().chain(edges(bits).into_iter().rev()).map(|value| format!("{value}\n")).collect();
    Sample { input, ..Sample::new(language, source) }
}

/// The values on each side of every guard in GFSsembly's exact code, and some that are far beyond.
fn wide_edges() -> Vec<i128> {
    let most = i128::from(i64::MAX);
    let sizes = [1, (most - 1).isqrt(), most / 3, most / 2, most - 2, most + 1, most << 40];
    sizes.into_iter().flat_map(|size| [size - 1, size, size + 1]).flat_map(|size| [size, -size]).collect()
}

/// Each program takes one value, as a literal and in a register, through every instruction with all the others.
fn exact_samples() -> Vec<Sample> {
    let table = wide_edges().iter().map(i128::to_string).collect::<Vec<_>>().join(" ");
    let mut samples = Vec::new();
    for (value, number) in wide_edges().into_iter().zip(0..) {
        let mut source = format!("mem 0 {table}\nset r1 {value}\nset r3 1\nagain:\n");
        for right in [value.to_string(), "r1".to_owned()] {
            let ops = "add sub mul eq lt gt and or div mod".split(' ');
            for op in ops.take(if value == 0 { 8 } else { 10 }) {
                source += &format!("load r0 r3\n{op} r0 {right}\nstore r0 0\nload r2 0\nlog r2\n");
            }
            source += &format!("load r0 r3\nset r2 r0\njeq 2 r2 {right}\nlog 1\njne 2 {right} r2\nlog 2\n");
        }
        source += "add r3 1\njne again r3 @\nmem r0 r1 @\nload r0 1\nlog r0\n";
        source += ["load r0 r1", "store 1 r1", "jmp r1", "print r1", "div r1 0"][number % 5];
        samples.extend(["gfs", "gfs-v2"].map(|language| Sample::new(language, &source)));
    }
    samples
}
