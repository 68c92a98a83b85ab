//! Reads each input through to its patch set, as the file named by `PATCHLIGHT_FUZZ_FILE`.
#![no_main]

mod numbers;

use std::path::PathBuf;
use std::sync::LazyLock;

use libfuzzer_sys::{Corpus, fuzz_mutator, fuzz_target, fuzzer_mutate};
use patchlight_formats::{Format, Severity, parse};
use patchlight_patches::PatchSet;
use patchlight_scene::Smoothing;
use rayon::ThreadPoolBuilder;

static FILE: LazyLock<PathBuf> = LazyLock::new(|| {
    std::env::var_os("PATCHLIGHT_FUZZ_FILE").expect("`fuzz/run` sets PATCHLIGHT_FUZZ_FILE").into()
});

fuzz_target!(
    init: {
        // One thread, so that the same input always covers the same code.
        let pool = ThreadPoolBuilder::new().num_threads(1).use_current_thread();
        pool.build_global().expect("nothing has used rayon yet");
    },
    |bytes: &[u8]| -> Corpus {
        if may_leave_folder(bytes) {
            return Corpus::Reject;
        }
        read(bytes);
        Corpus::Keep
    }
);

fuzz_mutator!(|bytes: &mut [u8], size: usize, most: usize, seed: u32| {
    let on_numbers = !seed.is_multiple_of(3);
    let changed = on_numbers.then(|| numbers::with_one_changed(&bytes[..size], seed as usize / 3));
    match changed.flatten().filter(|changed| changed.len() <= most) {
        Some(changed) => {
            bytes[..changed.len()].copy_from_slice(&changed);
            changed.len()
        }
        None => fuzzer_mutate(bytes, size, most),
    }
});

fn read(bytes: &[u8]) {
    let mut loaded = match parse(&FILE, bytes) {
        Ok(loaded) => loaded,
        Err(error) => return drop(error.report(Severity::Error)),
    };
    for warning in &loaded.warnings {
        warning.report(Severity::Warning);
    }
    PatchSet::new(&loaded.scene);
    if loaded.format == Format::Obj {
        for &smoothing in Smoothing::ALL {
            loaded.scene.set_smoothing(smoothing);
            PatchSet::new(&loaded.scene);
        }
    }
}

/// Whether the input could name a file outside the folder of [`FILE`]. Errs towards yes.
fn may_leave_folder(bytes: &[u8]) -> bool {
    // Dropping all but visible ASCII makes UTF-16 look like the other encodings.
    let visible = bytes.iter().filter(|byte| byte.is_ascii_graphic());
    let text: String = visible.map(|byte| char::from(byte.to_ascii_lowercase())).collect();
    let has_any = |words: &[&str]| words.iter().any(|word| text.contains(word));
    // TOML's escapes can spell any key, and an OBJ statement can continue after a backslash.
    let may_refer = has_any(&["file", "\\u", "\\x"]) || text.replace('\\', "").contains("mtllib");
    let is_compressed = bytes.starts_with(&[0x1f, 0x8b]);
    is_compressed || may_refer && has_any(&["/", "\\", "..", ":"])
}
