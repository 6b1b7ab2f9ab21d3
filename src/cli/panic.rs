//! What a user sees if gfsc panics.

use std::panic::{self, PanicHookInfo};

use super::output;
use crate::base::text::printable;
use crate::os::terminal;

pub fn install_hook() {
    let rusts_own = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        // In the debugger's screen, the message would be unreadable and then vanish.
        let _ = terminal::restore();
        output::print_error(&report(panic));
        if std::backtrace::Backtrace::capture().status() == std::backtrace::BacktraceStatus::Captured {
            rusts_own(panic);
        }
    }));
}

fn report(panic: &PanicHookInfo<'_>) -> String {
    let place =
        panic.location().map_or_else(String::new, |place| format!(" at {}:{}", place.file(), place.line()));
    format!(
        "error: gfsc has a bug and has to stop. This is not the fault of your program.\n\
         Please report it, with the program, the command that you gave, and this line:\n\n    \
         gfsc {} on {} {} panicked{place}: {}\n\n\
         Meanwhile -O0 or `gfsc run --interpret` may work.\n",
        env!("CARGO_PKG_VERSION"),
        std::env::consts::ARCH,
        std::env::consts::OS,
        printable(panic.payload_as_str().unwrap_or_default()),
    )
}

/// For the tests, since no input should be able to bring this about.
pub fn panic_in_the_debugger() {
    install_hook();
    let _ = terminal::with_screen(|_| panic!("on purpose"));
}
