//! What a newcomer tries first: help, the version, completions and the choice of adapter.

use crate::Folder;
use crate::commands::expect;

#[test]
fn every_help_has_examples_whose_flags_are_right() {
    let folder = Folder::new();
    for command in
        ["", "render", "mesh", "convert", "section", "info", "measure", "bench", "completions"]
    {
        let help = folder.run(&format!("{command} --help"));
        let examples: Vec<_> =
            help.lines().filter_map(|line| line.strip_prefix("  patchlight ")).collect();
        assert!(!examples.is_empty(), "{help}");
        // The files are missing, which is a failure but not wrong usage.
        for example in examples {
            match example.split_once(" > ") {
                Some((arguments, _)) => assert!(folder.run(arguments).contains("pixel-error")),
                None => assert!(folder.fail(1, example).contains("cannot open"), "{example}"),
            }
        }
    }
}

#[test]
fn the_version_is_the_crates() {
    let version = Folder::new().run("--version");
    assert_eq!(version.trim(), concat!("patchlight ", env!("CARGO_PKG_VERSION")));
}

#[test]
fn the_adapter_is_chosen_by_name_and_backend() {
    let (folder, bench) = (Folder::new(), "bench dome.bpt --frames 1 --size 8x8 --json");
    let listed = folder.fail(1, &format!("{bench} --adapter abacus"));
    let name = listed.lines().last().unwrap().trim();
    let mut command = folder.command(bench);
    command.args(["--adapter", &name.to_uppercase()]);
    let backend = name.rsplit(' ').next().unwrap();
    assert!(expect(0, command.env("WGPU_BACKEND", backend)).0.contains(name));
    let other = if backend == "Metal" { "dx12" } else { "metal" };
    assert!(expect(1, command.env("WGPU_BACKEND", other)).1.contains(other));
}
