//! Keeps Ctrl-C from leaving temporary files behind, by putting it off while any exist.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

struct Handlers {
    /// While this is set, a signal ends the process at once, as it would with no handler.
    is_immediate: Arc<AtomicBool>,
    /// The signal that has arrived, or zero.
    pending: Arc<AtomicUsize>,
    deferrals: Mutex<usize>,
}

static HANDLERS: OnceLock<Handlers> = OnceLock::new();

/// Takes over the signals that end a process. Only the command line calls this: a library must not.
pub fn install() {
    HANDLERS.get_or_init(|| {
        let handlers = Handlers {
            is_immediate: Arc::new(true.into()),
            pending: Arc::default(),
            deferrals: Mutex::new(0),
        };
        // If a handler cannot be set, the signal keeps its usual effect, which is good enough.
        for signal in [SIGINT, SIGTERM, SIGHUP] {
            let _ = signal_hook::flag::register_usize(signal, Arc::clone(&handlers.pending), signal as usize);
            let _ =
                signal_hook::flag::register_conditional_default(signal, Arc::clone(&handlers.is_immediate));
        }
        // With a handler, a limit on file size fails the write instead of killing the process.
        let _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
        handlers
    });
}

/// Until this is dropped, a signal only makes [`is_pending`] true. Declare it before what it protects.
pub struct Deferred(());

pub fn defer() -> Deferred {
    count_deferrals(1);
    Deferred(())
}

pub fn is_pending() -> bool {
    HANDLERS.get().is_some_and(|handlers| handlers.pending.load(SeqCst) != 0)
}

impl Drop for Deferred {
    fn drop(&mut self) {
        count_deferrals(-1);
    }
}

fn count_deferrals(change: isize) {
    let Some(handlers) = HANDLERS.get() else { return };
    let mut deferrals = handlers.deferrals.lock().unwrap_or_else(PoisonError::into_inner);
    *deferrals = deferrals.saturating_add_signed(change);
    handlers.is_immediate.store(*deferrals == 0, SeqCst);
    if *deferrals == 0 && is_pending() {
        let _ = signal_hook::low_level::emulate_default_handler(handlers.pending.load(SeqCst) as i32);
    }
}
