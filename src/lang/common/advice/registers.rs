//! The names of the registers of MIPS, RISC-V, x86 and ARM.

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Zero,
    Stack,
    Frame,
    /// It holds a return address.
    Link,
    /// It holds what a routine gives back.
    Result,
    /// One that is known only by this number, as `x5` is.
    Numbered(usize),
    /// One of a family, such as `$t3`, or of x86's.
    General(usize),
    /// MIPS's `$f0` and so on.
    Float(usize),
}

/// In the order of their usual names: `eax`, `ebx`, and so on.
const X86: [&str; 6] = [
    "eax rax ax al ah",
    "ebx rbx bx bl bh",
    "ecx rcx cx cl ch",
    "edx rdx dx dl dh",
    "esi rsi si",
    "edi rdi di",
];

/// What a register with this name is for on the machine that has it.
pub fn role(name: &str) -> Option<Role> {
    let lower = name.to_lowercase();
    let bare = lower.trim_start_matches(['$', '%']);
    if let Some(index) = X86.iter().position(|names| names.split(' ').any(|name| name == bare)) {
        return Some(Role::General(index));
    }
    match bare {
        "zero" | "xzr" | "wzr" => return Some(Role::Zero),
        "sp" | "esp" | "rsp" => return Some(Role::Stack),
        "fp" | "bp" | "ebp" | "rbp" => return Some(Role::Frame),
        "ra" | "lr" => return Some(Role::Link),
        "v0" => return Some(Role::Result),
        _ => {}
    }
    let family = bare.trim_end_matches(|last: char| last.is_ascii_digit());
    let number: usize = bare[family.len()..].parse().ok()?;
    match (family, number) {
        ("", 0) if lower.starts_with('$') => Some(Role::Zero),
        ("", ..32) if lower.starts_with('$') => Some(Role::Numbered(number)),
        ("r" | "x" | "w" | "gp" | "gp_" | "reg", ..32) => Some(Role::Numbered(number)),
        ("t", ..10) => Some(Role::General(number)),
        ("s", ..10) => Some(Role::General(10 + number)),
        ("a", ..8) => Some(Role::General(20 + number)),
        ("v", 1) => Some(Role::General(28)),
        ("f", ..32) if lower.starts_with('$') => Some(Role::Float(number)),
        _ => None,
    }
}
