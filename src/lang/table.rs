//! The one table of instructions that each language has. Its parser reads it, and tests hold the manual to it.

/// One way to write an instruction, as it is shown to someone who got it wrong: `add REGISTER VALUE`.
///
/// A last operand that ends in `...` stands for any number of them.
pub type Form = &'static str;

/// What there is to say about an instruction.
#[derive(Clone, Copy)]
pub struct Entry {
    /// Every spelling, with its operands. The first is the usual one.
    pub forms: &'static [Form],
    /// One sentence.
    pub meaning: &'static str,
    /// A whole program that uses it, and how that program's output starts when the input is `42 ab`.
    pub example: &'static str,
    pub example_output: &'static str,
}

/// An entry, and what the language's parser makes of it.
pub struct Row<K> {
    pub kind: K,
    pub entry: Entry,
}

pub const fn row<K>(kind: K, forms: &'static [Form], meaning: &'static str) -> Row<K> {
    Row { kind, entry: Entry { forms, meaning, example: "", example_output: "" } }
}

impl<K> Row<K> {
    pub const fn example(mut self, program: &'static str, output: &'static str) -> Self {
        (self.entry.example, self.entry.example_output) = (program, output);
        self
    }
}

pub fn entries<K>(table: &[Row<K>]) -> Vec<Entry> {
    table.iter().map(|row| row.entry).collect()
}

/// Each form in the table, with its kind.
pub fn forms<K: Copy>(table: &[Row<K>]) -> impl Iterator<Item = (Form, K)> + Clone {
    table.iter().flat_map(|row| row.entry.forms.iter().map(|&form| (form, row.kind)))
}

/// `the instructions are add sub ...`.
pub fn list<K>(table: &[Row<K>]) -> String {
    let names: Vec<&str> = table.iter().map(|row| mnemonic_of(row.entry.forms[0])).collect();
    format!("the instructions are {}", names.join(" "))
}

pub fn mnemonic_of(form: Form) -> &'static str {
    form.split(' ').next().unwrap_or(form)
}

pub fn accepts(form: Form, operands: usize) -> bool {
    form.ends_with("...") || form.split(' ').count() == operands + 1
}
