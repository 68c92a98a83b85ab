//! What the user is told of, and what is never done behind their back.

use std::fs;

use crate::Folder;

/// The exit code and the messages.
fn run(folder: &Folder, arguments: &str) -> (Option<i32>, String) {
    let output = folder.command(arguments).output().unwrap();
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

fn with_case(name: &str) -> Folder {
    let (folder, cases) =
        (Folder::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/../formats/tests/formats/cases"));
    fs::copy(format!("{cases}/{name}"), folder.path(name)).unwrap();
    folder
}

#[test]
fn an_open_stl_gets_a_note_that_strict_lets_pass() {
    let folder = Folder::new();
    let (code, messages) = run(&folder, "mesh dome.bpt -o dome.stl --strict");
    assert!(
        code == Some(0) && messages.starts_with("note: dome.bpt: the mesh is not closed"),
        "{messages}"
    );
    assert_eq!(run(&folder, "mesh dome.bpt -o dome.obj --strict"), (Some(0), String::new()));
}

#[test]
fn hidden_parts_are_told_of_and_not_drawn() {
    let folder = with_case("invisible-solid.step");
    let (code, messages) =
        run(&folder, "render invisible-solid.step -o a.png --strict --size 90x60");
    assert_eq!(
        (code, messages.trim()),
        (Some(0), "note: invisible-solid.step: parts that the file hides: 1")
    );
    // The hidden block is blue, and the can in it red.
    let pixels = folder.picture("a.png").pixels;
    assert!(
        pixels.iter().any(|p| p[0] > 150 && p[2] < 80)
            && !pixels.iter().any(|p| p[2] > 150 && p[0] < 80)
    );
    assert!(
        run(&folder, "convert invisible-solid.step -o a.toml")
            .1
            .contains("hidden parts are left out: 1")
    );
}

#[test]
fn converting_tells_of_textures_and_of_faces_that_come_apart() {
    let folder = with_case("invisible-solid.step");
    folder.write("a.mtl", "newmtl skin\nmap_Kd skin.png\n");
    folder.write(
        "a.obj",
        "mtllib a.mtl\nusemtl skin\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n",
    );
    let (code, messages) = run(&folder, "convert a.obj -o b.obj --strict");
    let lost = "a texture is not shown: cannot open `skin.png`";
    assert!(code == Some(1) && messages.contains(lost), "{messages}");

    // The wall is a little wider than the edges that it shares with the lids.
    let text = fs::read_to_string(folder.path("invisible-solid.step")).unwrap();
    let widened = |line: &str| {
        line.replace(",2.)", if line.contains("CYLINDRICAL") { ",2.001)" } else { ",2.)" })
    };
    folder.write("gap.step", &text.lines().map(widened).collect::<Vec<_>>().join("\n"));
    assert!(run(&folder, "convert gap.step -o gap.obj").1.contains("open edges"));
    assert!(!run(&folder, "convert invisible-solid.step -o can.obj").1.contains("open edges"));
}

#[test]
fn a_tolerance_below_the_fit_of_faces_gets_a_note() {
    let folder = with_case("rim-hole-filled.toml");
    assert_eq!(run(&folder, "mesh rim-hole-filled.toml -o a.obj --tolerance 0.001").1, "");
    let (_, messages) = run(&folder, "mesh rim-hole-filled.toml -o a.obj --tolerance 0.0001");
    assert!(messages.contains("trimmed faces are held to about 2."), "{messages}");
}

#[test]
fn a_read_only_file_is_not_replaced() {
    let folder = Folder::new();
    folder.write("kept.obj", "old");
    let mut permissions = fs::metadata(folder.path("kept.obj")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("kept.obj"), permissions).unwrap();
    let (code, messages) = run(&folder, "mesh dome.bpt -o kept.obj");
    assert!(code == Some(1) && messages.contains("it is read-only"), "{messages}");
    assert_eq!(fs::read_to_string(folder.path("kept.obj")).unwrap(), "old");
}

#[test]
fn too_many_planes_are_refused() {
    let planes: Vec<_> = (0..10_001).map(|k| k.to_string()).collect();
    let arguments = format!("section dome.bpt --normal z -o a.svg --at {}", planes.join(","));
    assert_eq!(run(&Folder::new(), &arguments).0, Some(2));
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupted_write_leaves_nothing_behind() {
    use std::os::unix::process::ExitStatusExt;

    let folder = Folder::new();
    let count = || fs::read_dir(folder.path("")).unwrap().count();
    let mut child = folder.command("mesh dome.bpt -o big.obj --tolerance 5e-7").spawn().unwrap();
    while count() == 1 {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    std::process::Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status()
        .unwrap();
    assert_eq!((child.wait().unwrap().signal(), count()), (Some(2), 1));
}

#[cfg(target_os = "linux")]
#[test]
fn a_container_without_a_runtime_folder_gets_no_error() {
    let folder = Folder::new();
    let mut command = folder.command("render dome.bpt -o a.png --size 32x32");
    let output =
        command.env_remove("XDG_RUNTIME_DIR").env_remove("NODEVICE_SELECT").output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}
