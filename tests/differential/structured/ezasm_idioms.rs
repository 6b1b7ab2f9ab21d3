//! What EzASM's programs do with floats, the heap and the stack. Each piece may change the `$a` registers and `$s1` up.

use crate::writer::{Writer, emit};

/// Two operands to read, one to write, and the size of a word.
pub struct Idiom {
    pub x: String,
    pub y: String,
    pub z: String,
    pub word: i64,
}

impl Idiom {
    pub fn write(&self, w: &mut Writer) {
        match w.rng.u8(..11) {
            0..5 => self.floats(w),
            5 | 6 => self.frame(w),
            7 => self.list(w),
            8 | 9 => self.linked_frames(w),
            _ => self.record(w),
        }
        if w.one_in(3) {
            self.linked_frames(w);
        }
        if !w.one_in(3) {
            self.tail_recursion(w);
        }
    }

    /// A recursion in registers, whose call is followed by nothing, by sums, or by something that no accumulator can do.
    fn tail_recursion(&self, w: &mut Writer) {
        let (Self { x, y, z, .. }, [name, done, past]) = (self, [(); 3].map(|()| w.label()));
        emit!(w, "j {past} | {name}: | move $r0 $a1 | ble $a0 0 {done} | dec $a0");
        emit!(
            w,
            "{}",
            w.pick(&["add $a1 $a1 $a0", "move $s1 $a1 | move $a1 $a2 | move $a2 $s1", "xor $a1 $a1 $a2"])
        );
        emit!(w, "push $a0 | call {name} | pop $s1");
        for _ in 0..w.rng.u8(..3) {
            emit!(w, "{} $r0 $r0 {}", w.word("add add add sub sub mul"), w.word("$s1 $s1 $s1 7 7 $a0"));
        }
        emit!(w, "{done}: | return | {past}:");
        emit!(
            w,
            "move $a1 {x} | move $a2 {y} | add $a0 $a1 40 | and $a0 $a0 63 | call {name} | move {z} $r0 | move $s1 0"
        );
    }

    /// Integers are read as floats, so that there are NaNs of every kind. Some results are seen as bits.
    fn floats(&self, w: &mut Writer) {
        let (Self { x, y, z, .. }, top) = (self, w.label());
        emit!(w, "{} $ft0 {x} | move $ft1 {y} | move $s1 0 | {top}:", w.word("move itof"));
        for _ in 0..w.rng.usize(2..6) {
            let ([a, b], c) =
                ([(); 2].map(|()| w.word("$ft0 $ft1 $ft2")), w.word("$ft0 $ft1 $ft2 0.0 -1 2.5"));
            match w.rng.u8(..10) {
                0 => emit!(w, "move {a} {b}"),
                1 => emit!(w, "store {b} 0($s0) | addf {a} 0($s0) {c}"),
                2 => emit!(w, "subf {a} {b} {b} | divf {a} {a} {a}"),
                3 => emit!(w, "xor {z} {z} {b}"),
                4 => emit!(w, "{} $s2 {b} 3 | itof {a} $s2 | move $s2 0", w.word("slt srl and")),
                _ => emit!(w, "{} {a} {b} {c}", w.word("addf subf mulf")),
            }
        }
        emit!(w, "inc $s1 | blt $s1 {} {top} | move {z} $ft0 | printf $ft1", w.pick(&[1, 3, 20]));
        emit!(w, "move $ft0 0 | move $ft1 0 | move $ft2 0");
    }

    /// A routine with two arguments and two locals on the stack. A slip reaches what its call pushed.
    fn frame(&self, w: &mut Writer) {
        let (Self { x, y, z, word }, [name, done, past]) = (self, [(); 3].map(|()| w.label()));
        let [first, second, depth, argument] = [0, 1, 4, 5].map(|slot| format!("{}($sp)", slot * word));
        emit!(
            w,
            "j {past} | {name}: | sub $sp $sp {} | store {depth} {first} | add {second} {first} {argument}",
            2 * word
        );
        if w.one_in(2) {
            emit!(w, "ble {first} 0 {done} | sub $s1 {first} 1 | push {second} | push $s1 | call {name}");
            emit!(w, "add $sp $sp {} | add {second} {second} $r0 | {done}:", 2 * word);
        }
        let slot = if w.risky() { w.rng.i64(-1..8) } else { w.pick(&[0, 1, 5]) };
        emit!(
            w,
            "inc {}($sp) | move $r0 {second} | add $sp $sp {} | return | {past}:",
            slot * word,
            2 * word
        );
        emit!(w, "push {x} | and $s1 {y} 3 | push $s1 | call {name} | pop $s1 | pop $s2 | add {z} $r0 $s2");
        if w.risky() {
            emit!(w, "add {z} {z} -{}($sp)", word * w.rng.i64(1..7));
        }
    }

    /// A recursion with a frame pointer. A slip has the pointer come back from a call changed.
    fn linked_frames(&self, w: &mut Writer) {
        let (Self { x, y, z, word }, [name, done, past]) = (self, [(); 3].map(|()| w.label()));
        let above = w.pick(&[0, 0, 1, -1]);
        let [local, depth, argument] = [-1, 3, 4].map(|slot| format!("{}($s8)", (slot - above) * word));
        emit!(
            w,
            "j {past} | {name}: | push $s8 | add $s8 $sp {} | push {argument} | ble {depth} 0 {done}",
            above * word
        );
        emit!(w, "push {local} | sub $s1 {depth} 1 | push $s1 | call {name}");
        if w.one_in(2) {
            emit!(w, "add $sp $sp {}", 2 * word);
        }
        emit!(w, "add {local} {local} $r0 | sub {argument} {local} {depth}");
        // Without this the two paths have different heights where they meet.
        if w.one_in(2) {
            emit!(w, "sub $sp $s8 {}", (above + 1) * word);
        }
        emit!(w, "{done}: | move $r0 {local} | sub $sp $s8 {}", above * word);
        if w.risky() {
            emit!(w, "add 0($sp) 0($sp) {}", word * w.rng.i64(-2..2));
        }
        emit!(w, "pop $s8 | return | {past}:");
        emit!(w, "push {x} | and $s1 {y} 3 | push $s1 | call {name} | pop $s1 | pop $s2 | add {z} $r0 $s2");
    }

    /// Builds a list and frees most of it, so that later blocks go into the gaps.
    fn list(&self, w: &mut Writer) {
        let (Self { x, z, word, .. }, [build, walk, kept]) = (self, [(); 3].map(|()| w.label()));
        let extra = w.pick(&[0, 0, 3, 24]);
        emit!(w, "move $s2 0 | move $s1 {} | {build}:", w.rng.u8(1..9));
        emit!(w, "and $a0 $s1 {extra} | add $a0 $a0 {} | malloc $a1 $a0", 2 * word);
        emit!(w, "store {x} 0($a1) | store $s2 {word}($a1) | move $s2 $a1 | dec $s1 | bgt $s1 0 {build}");
        emit!(
            w,
            "{walk}: | add {z} 0($s2) $s2 | move $a1 $s2 | load $s2 {word}($a1) | inc $s1 | beq $s1 3 {kept}"
        );
        emit!(w, "free $a1 | {kept}: | bne $s2 0 {walk}");
    }

    /// Two words on the stack, reached through a frame pointer. Sometimes a store straddles them.
    fn record(&self, w: &mut Writer) {
        let (Self { x, y, z, word }, top) = (self, w.label());
        let [first, second, between] =
            [*word, 2 * word, word + w.rng.i64(0..=*word)].map(|bytes| format!("-{bytes}($s9)"));
        emit!(
            w,
            "push $s9 | move $s9 $sp | sub $sp $sp {} | store {x} {first} | store {y} {second}",
            2 * word
        );
        emit!(w, "move $s1 0 | {top}: | push $s9 | add {first} {first} {second} | pop $s9");
        if w.one_in(2) {
            emit!(w, "{} $s1 {between}", w.pick(&["store", "add $s2"]));
        }
        emit!(w, "inc $s1 | blt $s1 12 {top} | add {z} {first} $s2 | move $sp $s9 | pop $s9");
    }
}
