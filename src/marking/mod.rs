//! Running programs against cases. It does no I/O of its own, and reaches its machine only through [`host`].
//!
//! - [`judge`] gives the verdict on one finished run, and [`runner`] brings that run about.
//! - [`suite`] is `gfsc test`: programs, with their cases in files beside them.
//! - [`class`] is `gfsc grade`: the [`submissions`] of a class, against an [`assignment`].
//! - [`handout`] makes the students' copy of an assignment, and [`template`] a teacher's first one.
//! - [`documents`] gets at the text of a program that was handed in as a document.
//! - [`reports`] writes the results of both, and [`gradebook`] fills in a course site's own export.

pub mod assignment;
pub mod class;
pub mod documents;
pub mod gradebook;
pub mod handout;
pub mod host;
mod interpret;
pub mod judge;
pub mod reports;
pub mod results;
pub mod runner;
pub mod submissions;
pub mod suite;
pub mod template;
