//! Starts the program again where its surroundings can only be set from outside.

use std::env;
use std::process::Command;

fn again() -> Option<Command> {
    let mut command = Command::new(env::current_exe().ok()?);
    command.args(env::args_os().skip(1));
    Some(command)
}

/// Mesa's layer that sorts adapters asks Wayland, and prints an error if there is no runtime folder,
/// as in containers. We sort them ourselves.
#[cfg(target_os = "linux")]
pub(crate) fn before_using_the_gpu(_has_window: bool) {
    use std::os::unix::process::CommandExt;

    let names = ["XDG_RUNTIME_DIR", "NODEVICE_SELECT", "MESA_VK_DEVICE_SELECT", "DRI_PRIME"];
    if names.iter().all(|name| env::var_os(name).is_none_or(|value| value.is_empty()))
        && let Some(mut command) = again()
    {
        // It returns only if it fails, and then the message does no harm.
        let _ = command.env("NODEVICE_SELECT", "1").exec();
    }
}

/// A program that is started from Explorer gets a console of its own, which a window does not need.
/// Such a console is known by its cursor, which is still in the corner.
#[cfg(windows)]
pub(crate) fn before_using_the_gpu(has_window: bool) {
    use std::os::windows::process::CommandExt;
    use std::process::Stdio;

    const DETACHED_PROCESS: u32 = 0x8;
    let console = winapi_util::console::screen_buffer_info(std::io::stdout());
    if has_window
        && console.is_ok_and(|console| console.cursor_position() == (0, 0))
        && let Some(mut command) = again()
    {
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        if command.creation_flags(DETACHED_PROCESS).spawn().is_ok() {
            std::process::exit(0);
        }
    }
}
