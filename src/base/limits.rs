//! The largest input that gfsc accepts. `docs/limits.md` lists these with the limits of each language.

/// Bytes of source, imports included.
pub const SOURCE_BYTES: usize = 16 << 20;
/// Instructions, imports included.
pub const INSTRUCTIONS: usize = 200_000;
/// Labels, imports included.
pub const LABELS: usize = 400_000;

pub const TOO_MUCH_SOURCE: &str = "the program is larger than 16 MiB, the limit on source";
pub const TOO_MANY_INSTRUCTIONS: &str = "the program has more than 200,000 instructions, the limit";
pub const TOO_MANY_LABELS: &str = "the program has more than 400,000 labels, the limit";

/// One file of a student's that could be a program. Parsing takes a hundred times as much memory.
pub const STUDENT_FILE_BYTES: u64 = 2 << 20;
pub const TOO_LARGE_A_STUDENT_FILE: &str = "it is larger than 2 MiB, the limit on a student's file";

/// What one run of a case may take, unless a flag or the assignment says otherwise.
pub const RUN_STEPS: u64 = 250_000_000;
pub const RUN_TIME: std::time::Duration = std::time::Duration::from_secs(10);
pub const RUN_OUTPUT_BYTES: usize = 1 << 20;
/// The times that can be asked for.
pub const RUN_SECONDS: std::ops::RangeInclusive<f64> = 0.001..=86_400.0;
