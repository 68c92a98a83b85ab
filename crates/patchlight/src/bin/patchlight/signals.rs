//! Signals that would leave a half-written file behind.

#[cfg(unix)]
pub(crate) fn handle() {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};

    // Unless it is caught, the signal for a file past `ulimit -f` kills the program in mid-write.
    let _ = signal_hook::flag::register(SIGXFSZ, Default::default());
    // With no thread to be had, the signals do what they always do.
    let (ready, wait) = std::sync::mpsc::channel::<()>();
    let _ = std::thread::Builder::new().stack_size(1 << 16).spawn(move || {
        let signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]);
        drop(ready);
        if let Some(signal) = signals.ok().and_then(|mut signals| signals.forever().next()) {
            patchlight_formats::discard_unfinished();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    let _ = wait.recv();
}

#[cfg(windows)]
pub(crate) fn handle() {
    /// What Windows gives a program that Ctrl+C has ended.
    const STATUS_CONTROL_C_EXIT: u32 = 0xc000_013a;
    let _ = ctrlc::set_handler(|| {
        patchlight_formats::discard_unfinished();
        std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed());
    });
}
