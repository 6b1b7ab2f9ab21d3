//! The check that the build script makes of the freestanding runtime.

#![cfg(all(target_os = "linux", target_arch = "x86_64"))]

#[path = "../build/undefined.rs"]
mod undefined;

use gfsc_runtime::host::RUNTIMES;

#[test]
fn an_object_that_calls_the_c_library_is_refused() {
    assert!(undefined::check(RUNTIMES[0].freestanding.unwrap()).is_ok());
    let message = undefined::check(RUNTIMES[0].hosted.unwrap()).unwrap_err().to_string();
    assert!(message.contains("malloc") && !message.contains("gfsc_main"), "{message}");
}
