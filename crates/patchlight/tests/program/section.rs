//! `patchlight section`.

use std::fs;

use glam::DVec3;

use crate::Folder;

/// A unit cube of polygons, and a mirrored copy two units to its left.
const CUBES: &str = r#"version = 1
[surface.cube]
kind = "mesh"
points = [[0,0,0], [1,0,0], [1,1,0], [0,1,0], [0,0,1], [1,0,1], [1,1,1], [0,1,1]]
faces = [[3,2,1,0], [4,5,6], [4,6,7], [0,1,5,4], [1,2,6,5], [2,3,7,6], [3,0,4,7]]
[[instance]]
of = "cube"
[[instance]]
of = "cube"
mirror = "x"
translate = [-2, 0, 0]
"#;

fn run(folder: &Folder, arguments: &str) -> Option<i32> {
    folder.command(&format!("section {arguments}")).output().unwrap().status.code()
}

#[test]
fn every_instance_gives_a_closed_line_even_on_its_faces() {
    let folder = Folder::new();
    folder.write("cubes.toml", CUBES);
    for planes in ["--normal z --every 0.5", "--normal -1,0,0 --at -1,-0.5,0,2,2.5,3"] {
        assert_eq!(run(&folder, &format!("cubes.toml {planes} -o out.obj")), Some(0));
        let text = fs::read_to_string(folder.path("out.obj")).unwrap();
        let lines: Vec<Vec<_>> =
            text.lines().filter_map(|l| Some(l.strip_prefix("l ")?.split(' ').collect())).collect();
        assert_eq!(lines.len(), 6, "{text}");
        let point = |line: &str| {
            DVec3::from_slice(&line.split(' ').flat_map(str::parse).collect::<Vec<_>>())
        };
        let points: Vec<_> = text.lines().filter_map(|l| l.strip_prefix("v ")).map(point).collect();
        let at = |index: &str| points[index.parse::<usize>().unwrap() - 1];
        for line in lines {
            let length: f64 = line.windows(2).map(|step| at(step[0]).distance(at(step[1]))).sum();
            assert!(line.first() == line.last() && (length - 4.0).abs() < 1e-5, "{text}");
        }
    }
}

#[test]
fn the_drawing_has_a_scale_labels_and_an_escaped_title() {
    let folder = Folder::new();
    folder.write("a&b.toml", CUBES);
    assert_eq!(run(&folder, "a&b.toml --normal z --at 0.25 -o out.svg"), Some(0));
    let text = fs::read_to_string(folder.path("out.svg")).unwrap();
    for part in [">a&amp;b.toml<", ">z = 0.25<", "1 model unit = 50 mm"] {
        assert!(text.contains(part), "{part}");
    }
}

#[test]
fn bad_planes_write_nothing() {
    let folder = Folder::new();
    for (planes, status) in
        [("", 2), ("--at 0 --every 1", 2), ("--at nan", 2), ("--every 1e-9", 2), ("--at 7", 1)]
    {
        assert_eq!(run(&folder, &format!("dome.bpt --normal z {planes} -o x.svg")), Some(status));
        assert!(!folder.path("x.svg").exists());
    }
}
