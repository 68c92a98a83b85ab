//! `render`, `mesh`, `info` and `bench`, from arguments to files and exit status.

use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::{DOME, Folder};

/// Requires the exit status, and returns standard output and standard error.
pub(crate) fn expect(status: i32, command: &mut Command) -> (String, String) {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    assert_eq!(output.status.code(), Some(status), "{command:?}: {err}");
    (out, err)
}

impl Folder {
    pub(crate) fn run(&self, arguments: &str) -> String {
        expect(0, &mut self.command(arguments)).0
    }

    pub(crate) fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(arguments)).unwrap()
    }

    /// Returns the message.
    pub(crate) fn fail(&self, status: i32, arguments: &str) -> String {
        let (out, err) = expect(status, &mut self.command(arguments));
        assert_eq!(out, "", "{arguments}");
        err
    }
}

#[test]
fn info_counts_several_files_with_no_adapter() {
    let folder = Folder::new();
    folder.write("square.obj", "v 5 0 0\nv 6 0 0\nv 6 1 0\nv 5 1 0\nf 1 2 3 4\n");
    let mut command = folder.command("info dome.bpt square.obj --json");
    let report: Value =
        serde_json::from_str(&expect(0, command.env("WGPU_BACKEND", "none")).0).unwrap();
    assert_eq!((&report["patches"], &report["open_edges"]), (&2.into(), &8.into()));
    assert!((report["box"]["max"][0].as_f64().unwrap() - 6.0).abs() < 1e-6);
    assert!(folder.run("info dome.bpt").contains("open edges  4"));
}

#[test]
fn named_objects_are_hidden_and_their_joint_is_counted() {
    let folder = Folder::new();
    let floor = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\no floor\nf 1 2 3\n";
    folder.write("floor.obj", floor);
    folder.write("both.obj", &format!("{floor}o wall\nf 1 3 4\n"));
    assert!(folder.run("info both.obj").contains("1 G0, 0 G1, 0 G2"));
    assert_eq!(folder.json("info both.obj --json")["joints"]["g0"], 1);

    let flags = "--size 64x48 --mode normals --eye 2,2,2 --target 0,0,0";
    folder.run(&format!("render floor.obj -o floor.png {flags}"));
    folder.run(&format!("render both.obj -o hidden.png --hide wall {flags}"));
    assert!(folder.picture("hidden.png").difference(&folder.picture("floor.png")) < 0.002);
    assert!(folder.fail(1, "render both.obj -o none.png --hide roof").contains("\"roof\""));
}

#[test]
fn render_follows_the_camera_and_the_background() {
    let folder = Folder::new();
    let flags = "--size 65x49 --background ff00ff --mode normals --msaa 1 --up y --target=0,0,0";
    folder.run(&format!("render dome.bpt -o a.png --eye -0.001,0,8 {flags}"));
    let picture = folder.picture("a.png");
    assert_eq!((picture.size, picture.pixels[0]), ([65, 49], [255, 0, 255]));
    let [x, y, z] = picture.pixels[24 * 65 + 32];
    assert!(x.abs_diff(128) < 4 && y.abs_diff(128) < 4 && z > 252, "{x} {y} {z}");
}

#[test]
fn each_flag_of_the_look_shows() {
    let folder = Folder::new();
    let draw = |flags: &str| {
        folder.run(&format!("render dome.bpt -o a.png --size 160x120 {flags}"));
        folder.picture("a.png")
    };
    let plain = draw("");
    for flag in ["--wireframe", "--nets", "--ortho", "--fov 90", "--msaa 1", "--pixel-error 20"] {
        assert!(draw(flag).difference(&plain) > 0.001, "{flag}");
    }
}

/// A half ball on a flat face, of which OBJ can hold only the flat one as a trimmed spline.
const BUTTON: &str = "version = 1\n\
    surface.base = { kind = 'plane', outline = { radius = 1 } }\n\
    [surface.cap]\nkind = 'brep'\nvertices = [[1, 0, 0]]\n\
    edges = [{ vertices = [0, 0], kind = 'ellipse', center = [0, 0, 0], axes = [[1, 0, 0], [0, 1, 0]] }]\n\
    surfaces = [{ kind = 'revolved', profile = { kind = 'ellipse', center = [0, 0, 0], axes = [[1, 0, 0], [0, 0, 1]] } }]\n\
    faces = [{ surface = 0, loops = [{ edges = [0] }] }]";

#[test]
fn edges_show_when_asked_for() {
    let folder = Folder::new();
    folder.write("button.toml", BUTTON);
    let [plain, on, off] = ["", "--edges", "--edges --no-edges"].map(|flags| {
        folder.run(&format!("render button.toml -o a.png --size 160x120 {flags}"));
        folder.picture("a.png")
    });
    assert!(on.difference(&plain) > 0.001 && off == plain);
}

#[test]
fn faces_that_obj_cannot_hold_become_patches() {
    let folder = Folder::new();
    folder.write("button.toml", BUTTON);
    let message = folder.fail(1, "convert button.toml -o button.obj --strict");
    assert!(message.contains("faces that are not trimmed splines: 1"), "{message}");
    folder.run("convert button.toml -o button.obj");
    let [before, after] = ["toml", "obj"].map(|e| folder.json(&format!("info button.{e} --json")));
    assert_eq!([&before["faces"], &after["faces"], &after["open_edges"]], [2, 1, 0]);
    assert!((after["box"]["max"][2].as_f64().unwrap() - 1.0).abs() < 0.01, "{after}");
}

#[test]
fn the_built_in_scene_draws_without_warnings() {
    let folder = Folder::new();
    folder.run("render -o a.png --size 160x90 --background 00ff00 --strict");
    let drawn = folder.picture("a.png").pixels.iter().filter(|&&p| p != [0, 255, 0]).count();
    assert!(drawn > 1000, "{drawn}");
}

#[test]
fn mesh_lies_on_the_surface_and_follows_the_accuracy() {
    let folder = Folder::new();
    let triangles = |flags: &str| {
        folder.run(&format!("mesh dome.bpt -o a.obj {flags}"));
        let text = fs::read_to_string(folder.path("a.obj")).unwrap();
        for line in text.lines().filter_map(|line| line.strip_prefix("v ")) {
            let p: Vec<f64> = line.split_whitespace().map(|x| x.parse().unwrap()).collect();
            assert!(
                (p[2] - 0.5 * (1.0 - p[0] * p[0]) * (1.0 - p[1] * p[1])).abs() < 1e-4,
                "{line}"
            );
        }
        text.lines().filter(|line| line.starts_with("f ")).count()
    };
    assert!(triangles("--tolerance 0.0005") > 4 * triangles("--tolerance 0.05"));
    assert!(triangles("--eye 2,-3,2") > 4 * triangles("--eye 60,-90,60"));

    let count = triangles("") as u64;
    folder.run("mesh dome.bpt -o a.stl");
    assert_eq!(fs::metadata(folder.path("a.stl")).unwrap().len(), 84 + 50 * count);
    folder.run("mesh dome.bpt -o a.glb");
    assert!(fs::read(folder.path("a.glb")).unwrap().starts_with(b"glTF"));
}

#[test]
fn mesh_tells_of_the_curves_that_it_leaves_out() {
    let folder = Folder::new();
    folder.write("wire.obj", "v 0 0 0\nv 1 0 1\nl 1 2\n");
    assert!(folder.fail(1, "mesh wire.obj -o a.stl").contains("wire.obj: there are only curves"));
    folder.fail(1, "mesh dome.bpt wire.obj -o a.stl --strict");
    assert!(!folder.path("a.stl").exists());
    let (_, warning) = expect(0, &mut folder.command("mesh dome.bpt wire.obj -o a.stl"));
    assert!(warning.contains("the curves are left out") && folder.path("a.stl").exists());
}

#[test]
fn bench_reports_the_frames_that_it_lists() {
    let folder = Folder::new();
    let report = folder.json("bench dome.bpt --frames 5 --size 64x48 --json --csv frames.csv");
    assert_eq!((&report["frames"], &report["msaa"]), (&5.into(), &1.into()));
    assert!(report["adapter"].is_string() && report["triangles"].as_u64().unwrap() > 2);

    let table = fs::read_to_string(folder.path("frames.csv")).unwrap();
    let time = |row: &str| row.split(',').nth(1).unwrap().parse().unwrap();
    let mut times: Vec<f64> = table.lines().skip(1).map(time).collect();
    times.sort_by(f64::total_cmp);
    assert_eq!(times.len(), 5);
    for (name, index) in [("median", 2), ("p95", 4), ("p99", 4), ("max", 4)] {
        assert!((report["frame_ms"][name].as_f64().unwrap() - times[index]).abs() < 1e-3);
    }
    let text = folder.run("bench dome.bpt --frames 1 --size 64x48");
    assert!(
        text.contains("median") && text.contains("patches: 1 in the model, culled and"),
        "{text}"
    );
    assert_eq!(report["model_patches"], folder.json("info dome.bpt --json")["patches"]);
}

#[test]
fn wrong_usage_has_status_2() {
    let folder = Folder::new();
    let flags = [
        "--size 0x10",
        "--pixel-error 0",
        "--pixel-error -1",
        "--pixel-error nan",
        "--fov 180",
        "--eye 1,2",
        "--eye 1,2,inf",
        "--eye 1,2,3 --target 1,2,3",
        "--up 0,0,0",
        "--msaa 2",
        "--background red",
    ];
    for flag in flags {
        let message = folder.fail(2, &format!("render dome.bpt -o a.png {flag}"));
        assert!(message.contains(flag.split(' ').next().unwrap()), "{flag}: {message}");
    }
    for arguments in [
        "render dome.bpt -o dome.bpt",
        "mesh dome.bpt -o a.ply",
        "mesh dome.bpt -o a.obj --tolerance 0",
        "mesh dome.bpt -o a.obj --tolerance 1 --eye 1,2,3",
        "bench --frames 0",
        "bench dome.bpt --csv ./dome.bpt",
        "info",
    ] {
        folder.fail(2, arguments);
    }
    assert_eq!(fs::read_to_string(folder.path("dome.bpt")).unwrap(), DOME);
}

#[test]
fn failures_have_status_1_and_say_what_failed() {
    let folder = Folder::new();
    folder.write("cut.bpt", &DOME[..20]);
    let cases = [
        ("info cut.bpt", "cut.bpt"),
        ("render missing.bpt -o a.png", "missing.bpt"),
        ("missing.bpt", "missing.bpt"),
        ("render dome.bpt -o nowhere/a.png --size 8x8", "a.png"),
        ("render dome.bpt -o a.png --adapter abacus", "abacus"),
    ];
    for (arguments, expected) in cases {
        let message = folder.fail(1, arguments);
        assert!(message.contains(expected), "{arguments}: {message}");
    }
    let (_, message) = expect(1, folder.command("render -o a.png").env("WGPU_BACKEND", "none"));
    assert!(message.contains("mesa-vulkan-drivers"), "{message}");
    assert!(!folder.path("a.png").exists());
}

#[test]
#[cfg(target_os = "linux")]
fn with_no_display_the_message_points_to_render() {
    assert!(Folder::new().fail(1, "dome.bpt").contains("patchlight render"));
}

#[test]
fn strict_makes_warnings_errors() {
    let folder = Folder::new();
    folder.write("part.obj", "mtllib lost.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl red\nf 1 2 3\n");
    let (_, message) = expect(0, &mut folder.command("info part.obj"));
    assert!(message.contains("warning") && message.contains("lost.mtl"), "{message}");
    assert!(folder.fail(1, "info part.obj --strict").contains("--strict"));
}
