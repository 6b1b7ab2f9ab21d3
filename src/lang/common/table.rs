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
    /// It names each operand of the first form, so that a line's own can take their places.
    pub meaning: &'static str,
    /// The same for the second form, if that has other operands.
    pub other_meaning: Option<&'static str>,
    /// What makes it fault.
    pub faults: Option<&'static str>,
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
    Row {
        kind,
        entry: Entry { forms, meaning, other_meaning: None, faults: None, example: "", example_output: "" },
    }
}

impl<K> Row<K> {
    pub const fn or(mut self, other_meaning: &'static str) -> Self {
        self.entry.other_meaning = Some(other_meaning);
        self
    }

    pub const fn faults(mut self, faults: &'static str) -> Self {
        self.entry.faults = Some(faults);
        self
    }

    pub const fn example(mut self, program: &'static str, output: &'static str) -> Self {
        (self.entry.example, self.entry.example_output) = (program, output);
        self
    }
}

impl Entry {
    /// The word that it is known by. An assignment's is `=`.
    pub fn name(&self) -> &'static str {
        if self.forms[0].contains('=') { "=" } else { mnemonic_of(self.forms[0]) }
    }

    /// Each word that it may start with. Forms that differ only in their operands repeat theirs.
    pub fn spellings(&self) -> impl Iterator<Item = &'static str> {
        self.forms.iter().map(|&form| if form.contains('=') { "=" } else { mnemonic_of(form) })
    }
}

/// The number of the entry that has this spelling.
pub fn entry_named(entries: &[Entry], word: &str) -> Option<usize> {
    entries.iter().position(|entry| entry.spellings().any(|own| own.eq_ignore_ascii_case(word)))
}

/// The same for a line, which goes by its first word unless it is an assignment.
pub fn entry_of<'a>(entries: &[Entry], mut words: impl Iterator<Item = &'a str>) -> Option<usize> {
    entry_named(entries, words.next()?).or_else(|| entry_named(entries, words.find(|&word| word == "=")?))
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
