//! TinyCpu. Three variables are registers and six are cells. It has no output, so values are folded into `GP_I32_3`.

use super::machine::{Cell, Facts, Machine, Test, VARIABLES, Value, Var, shuffled_homes};
use crate::sample::Sample;
use crate::writer::{Writer, emit};

const CELLS: i64 = 10;

struct Tinycpu {
    homes: [i64; VARIABLES],
    /// Where the array starts, and where the variables do.
    array: i64,
    variables: i64,
}

pub fn start(w: &mut Writer) -> Box<dyn Machine> {
    let (array, variables) = w.pick(&[(0, CELLS), (6, 0)]);
    for cell in array..array + CELLS {
        emit!(
            w,
            "SETREG RESERVED_0 {} | MEM_WRITE RESERVED_0 {}",
            hexadecimal(w.rng.i64(-3..40)),
            hexadecimal(cell)
        );
    }
    Box::new(Tinycpu { homes: shuffled_homes(w), array, variables })
}

fn hexadecimal(number: i64) -> String {
    format!("0x{:X}", number as u32)
}

impl Tinycpu {
    /// A constant or a register.
    fn get(&self, w: &mut Writer, value: Value, scratch: &str) -> String {
        match value {
            Value::Number(number) => hexadecimal(number),
            Value::Var(var) if self.homes[var.0] < 3 => format!("GP_I32_{}", self.homes[var.0]),
            Value::Var(var) => {
                emit!(w, "MEM_READ {scratch} {}", hexadecimal(self.variables + self.homes[var.0] - 3));
                scratch.to_owned()
            }
        }
    }

    fn fetch(&self, w: &mut Writer, value: Value, register: &str) {
        emit!(w, "SETREG {register} {}", self.get(w, value, register));
    }

    /// From `RESERVED_0`.
    fn put(&self, w: &mut Writer, var: Var) {
        match self.homes[var.0] {
            register @ ..3 => emit!(w, "SETREG GP_I32_{register} RESERVED_0"),
            home => emit!(w, "MEM_WRITE RESERVED_0 {}", hexadecimal(self.variables + home - 3)),
        }
    }

    /// Into `RESERVED_1`.
    fn address(&self, w: &mut Writer, cell: Cell) {
        self.fetch(w, cell.index, "RESERVED_1");
        emit!(w, "ADD RESERVED_1 {}", hexadecimal(cell.offset + self.array));
    }

    fn pair(&self, w: &mut Writer, mnemonic: &str, left: Value, right: Value) {
        self.fetch(w, left, "RESERVED_0");
        emit!(w, "{mnemonic} RESERVED_0 {}", self.get(w, right, "RESERVED_1"));
    }
}

impl Machine for Tinycpu {
    fn facts(&self) -> Facts {
        Facts {
            bits: 32,
            cells: CELLS,
            operators: "add sub mul div",
            is_exact: false,
            most_lines: usize::MAX,
        }
    }

    fn label(&mut self, w: &mut Writer, name: &str) {
        emit!(w, "LBL {name}");
    }

    fn compute(&mut self, w: &mut Writer, operator: &str, result: Var, left: Value, right: Value) {
        self.pair(w, &operator.to_uppercase(), left, right);
        self.put(w, result);
    }

    fn load(&mut self, w: &mut Writer, result: Var, cell: Cell) {
        self.address(w, cell);
        emit!(w, "MEM_READ RESERVED_0 RESERVED_1");
        self.put(w, result);
    }

    fn store(&mut self, w: &mut Writer, value: Value, cell: Cell) {
        self.address(w, cell);
        self.fetch(w, value, "RESERVED_0");
        emit!(w, "MEM_WRITE RESERVED_0 RESERVED_1");
    }

    fn branch(&mut self, w: &mut Writer, test: Test, target: &str) {
        self.pair(w, "CMP", test.left, test.right);
        emit!(w, "JMP_{} {target}", ["EQ", "NEQ", "LES", "GEQ", "GTR", "LEQ"][test.relation as usize]);
    }

    fn jump(&mut self, w: &mut Writer, target: &str) {
        emit!(w, "JMP {target}");
    }

    fn write(&mut self, w: &mut Writer, value: Value) {
        emit!(w, "MUL GP_I32_3 0x1F | ADD GP_I32_3 {}", self.get(w, value, "RESERVED_0"));
    }

    /// The flags as a value.
    fn special(&mut self, w: &mut Writer, result: Var, left: Value, right: Value) {
        self.pair(w, "CMP", left, right);
        emit!(w, "PUSH FLAGS_0 | POP RESERVED_0");
        self.put(w, result);
    }

    fn call(&mut self, w: &mut Writer, routine: &str) {
        emit!(w, "CALL {routine}");
    }

    fn leave(&mut self, w: &mut Writer, _: i64) {
        emit!(w, "RET");
    }

    fn push(&mut self, w: &mut Writer, var: Var) {
        emit!(w, "PUSH {}", self.get(w, var.into(), "RESERVED_0"));
    }

    fn pop(&mut self, w: &mut Writer, var: Var) {
        emit!(w, "POP RESERVED_0");
        self.put(w, var);
    }

    fn finish(&mut self, w: &mut Writer) -> Sample {
        emit!(w, "HALT");
        Sample::new("tinycpu", w.text())
    }
}
