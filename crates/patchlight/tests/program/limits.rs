//! Requests that are too large or make no sense, and output that cannot or must not be written.

use std::fs;

use crate::Folder;
use crate::commands::expect;

#[test]
fn numbers_that_make_no_sense_are_wrong_usage_in_every_command() {
    let folder = Folder::new();
    let view = "--pixel-error=? --fov=? --size=?x8";
    let look = format!("{view} --contours=? --curvature-range=? --stripes=?");
    for (command, flags) in [
        ("dome.bpt", &*look),
        ("render dome.bpt -o a.png", &look),
        ("bench dome.bpt", &format!("{look} --frames=?")),
        ("mesh dome.bpt -o a.obj", &format!("{view} --tolerance=?")),
        ("section dome.bpt -o a.svg --normal x", "--every=?"),
        ("section dome.bpt -o a.svg --normal x --at 0", "--tolerance=?"),
    ] {
        for flag in flags.split(' ') {
            for value in ["0", "-1", "nan", "inf"] {
                let message = folder.fail(2, &format!("{command} {}", flag.replace('?', value)));
                assert!(message.contains("invalid value"), "{message}");
            }
        }
    }
    for command in ["dome.bpt", "render -o a.png", "bench", "mesh dome.bpt -o a.obj"] {
        assert!(folder.fail(2, &format!("{command} --eye 1,2,3 --target 1,2,3")).contains("apart"));
        assert!(folder.fail(2, &format!("{command} --pixel-error 1e-300")).contains("at least"));
        for size in ["100000x8", "16000x16000"] {
            assert!(folder.fail(2, &format!("{command} --size {size}")).contains("at most"));
        }
    }
}

#[test]
fn an_up_along_the_view_still_shows_the_model() {
    let (folder, view) = (Folder::new(), "--size 33x33 --eye 0,0,5 --target 0,0,0 --up z");
    folder.run(&format!("render dome.bpt -o a.png --mode normals {view}"));
    assert!(folder.picture("a.png").pixels[16 * 33 + 16][2] > 250);
    let report = folder.json(&format!("bench dome.bpt --frames 2 --json {view}"));
    assert!(report["triangles"].as_u64().unwrap() > 2);
    folder.run(&format!("mesh dome.bpt -o a.obj {view}"));
    assert!(fs::read_to_string(folder.path("a.obj")).unwrap().contains("\nf "));
}

#[test]
fn too_many_triangles_over_all_instances_are_refused() {
    let folder = Folder::new();
    let copies = "[[instance]]\nof = 'part'\nrepeat = { count = 40000, translate = [3, 0, 0] }";
    folder.write("crowd.toml", &format!("version = 1\nfile.part.path = 'dome.bpt'\n{copies}"));
    let message = folder.fail(1, "mesh crowd.toml -o a.stl --tolerance 1e-4");
    assert!(message.contains("the limit is"), "{message}");
    assert!(!folder.path("a.stl").exists());
}

#[test]
fn no_command_overwrites_a_file_that_the_scene_includes() {
    let (folder, part) = (Folder::new(), "v -1 0 0\nv 1 0 0\nv 0 1 1\nf 1 2 3\n");
    let including = |name| format!("version = 1\nfile.a.path = '{name}'\n[[instance]]\nof = 'a'");
    for (name, command) in [
        ("part.obj", "mesh -o"),
        ("part.obj", "convert -o"),
        ("part.obj", "section --normal x --at 0 -o"),
        ("part.obj", "bench --csv"),
        ("part.png", "render -o"),
    ] {
        folder.write(name, part);
        folder.write("inner.toml", &including(name));
        folder.write("outer.toml", &including("inner.toml"));
        assert!(folder.fail(2, &format!("{command} ./{name} outer.toml")).contains("overwrite"));
        assert_eq!(fs::read_to_string(folder.path(name)).unwrap(), part);
    }
}

#[test]
#[cfg(unix)]
fn a_write_that_runs_out_of_room_leaves_the_old_file_and_no_other() {
    for (name, arguments) in [
        ("a.png", "render dome.bpt --size 160x120"),
        ("a.stl", "mesh dome.bpt"),
        ("a.toml", "convert dome.bpt --refine 3"),
        ("a.svg", "section dome.bpt --normal x --every 0.1"),
    ] {
        let (folder, cache) = (Folder::new(), Folder::new());
        folder.write(name, "old");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &format!("ulimit -f 1 && exec \"$0\" {arguments} -o {name}")]);
        shell.arg(env!("CARGO_BIN_EXE_patchlight")).current_dir(folder.path(""));
        shell.env("XDG_CACHE_HOME", cache.path("")).env("MESA_SHADER_CACHE_DISABLE", "true");
        let (_, message) = expect(1, &mut shell);
        assert!(message.contains(name) && message.contains("cannot write"), "{message}");
        assert_eq!(fs::read_to_string(folder.path(name)).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_output_is_an_error_and_a_closed_pipe_is_none() {
    let folder = Folder::new();
    for arguments in ["info dome.bpt --json", "completions bash"] {
        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        assert!(expect(1, folder.command(arguments).stdout(full)).1.contains("standard output"));
        let closed = std::io::pipe().unwrap().1;
        assert_eq!(expect(0, folder.command(arguments).stdout(closed)).1, "");
    }
    expect(1, folder.command("info missing.bpt").stderr(std::io::pipe().unwrap().1));
}
