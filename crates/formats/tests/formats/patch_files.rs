use std::sync::Mutex;

use glam::{DVec3, DVec4};
use patchlight_formats::{Format, Severity, load_with_progress, parse};

use crate::{clean, error, objects, patches, read, warnings};

const SQUARE: &str = "1 1\n0 0 0\n0 1 0\n1 0 0\n1 1 0\n";

pub(crate) const BEZIER_VIEW: &str = "Group 2 left side\n3 1\n0 0 0 1 0 0 0 1 0\n\
    group 5 right\n8 1 1\n0 0 0 2 0 2 0 2 2 0 0 2 2 2 0 2\n11 1\n0 0 0 1 3 0 0 3 0 1 0 1\n\
    1 3 1\n0 0 0 1 0 0 0 1 0\n3 0 1 2\ngroup 2 left side\n4 1\n0 0 0 0 1 0 1 0 0 1 1 0\n\
    5 1 1\n0 0 0 0 1 0 1 0 0 1 1 0\n9 1 0\n0 0 0 1 0 0 0 1 0 0 0 1\n\
    10 1 1 0 0\n0 0 0 0 1 0 1 0 0 1 1 .5 0 0 1\n";

/// The same bicubic patch in each layout.
pub(crate) fn layouts() -> [String; 3] {
    let points: String = (0..16).map(|i| format!("{} {} 0.{i}\n", i / 4, i % 4)).collect();
    let indices: Vec<_> = (1..=16).map(|i| i.to_string()).collect();
    [
        format!("# one patch\n1\n3 3 # cubic\n{points}"),
        format!("1\n{points}"),
        format!("1\n{}\n16\n{}", indices.join(","), points.replace(' ', ",")),
    ]
}

#[test]
fn all_layouts_read_alike_without_an_extension_or_line_ends() {
    let [degrees, bicubic, indexed] = layouts();
    for text in [bicubic.replace('\n', " "), indexed.replace('\n', " "), degrees, bicubic, indexed]
    {
        let loaded = clean("model", &text);
        assert_eq!(loaded.format, Format::Bpt);
        assert_eq!(patches(&objects(&loaded)[0])[0].points()[6], DVec4::new(1.0, 2.0, 0.6, 1.0));
    }
}

#[test]
fn a_faulty_patch_is_named_and_the_rest_is_kept() {
    let text = format!("4\n{SQUARE}{}{SQUARE}1 1\n0 0", SQUARE.replace("1 0 0", "1 nan 0"));
    let loaded = read("a.bpt", &text).unwrap();
    assert_eq!(patches(&objects(&loaded)[0]).len(), 2);
    assert_eq!(
        warnings(&loaded),
        [
            "a.bpt:10:3: `nan` is not a finite number",
            "a.bpt:18:3: the file ends where a coordinate should follow"
        ]
    );
}

#[test]
fn headers_are_not_trusted() {
    assert!(error("a.bpt", "4000000000\n3 3\n0 0 0\n").contains("the file ends"));
    assert!(error("a.bv", "1 4000000000 4000000000\n0 0 0\n").contains("the file ends"));
    assert_eq!(
        error("a.bv", "4\n2000000000\n0 0 0\n"),
        "a.bv:2:1: expected a degree from 1 to 15, found `2000000000`"
    );
    assert_eq!(
        error("a.bv", "11 1\n0 0 0 1 1 0 0 0 0 1 0 1"),
        "a.bv:2:15: weight `0` is not positive"
    );
}

#[test]
fn a_file_of_many_blocks_keeps_its_order_and_its_line_numbers() {
    const COUNT: usize = 200_000;
    let body: String = (0..COUNT).map(|i| format!("1 1\n{i} 0 0\n0 1 0\n1 0 0\n1 1 0\n")).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, format!("{COUNT}\n{body}oops")).unwrap();
    let shares = Mutex::new(Vec::new());
    let loaded = load_with_progress(file.path(), &|s| shares.lock().unwrap().push(s)).unwrap();

    let firsts = patches(&objects(&loaded)[0]).iter().map(|patch| patch.points()[0].x as usize);
    assert!(firsts.eq(0..COUNT));
    assert_eq!(loaded.warnings[0].line(), Some(5 * COUNT + 2));
    let shares = shares.into_inner().unwrap();
    assert!(shares.len() > 10 && shares.is_sorted() && shares.last() == Some(&1.0));
}

#[test]
fn bezier_view_groups_gather_every_kind_of_record() {
    let loaded = clean("model", BEZIER_VIEW);
    let [left, right, polyhedron] = objects(&loaded) else { panic!("{loaded:?}") };
    assert_eq!(
        (left.name.as_str(), patches(left).len(), patches(right).len()),
        ("left side", 5, 2)
    );
    assert_eq!(patches(right)[0].points()[3], DVec4::new(2.0, 2.0, 0.0, 2.0));
    assert_eq!(patches(left)[4].points()[3].z, 0.5);
    assert_eq!(polyhedron.material, right.material);
    assert_ne!(loaded.scene.materials[0].color, loaded.scene.materials[1].color);
}

#[test]
fn content_outranks_the_extension() {
    assert_eq!(clean("a.bpt", &format!("5 {SQUARE}")).format, Format::BezierView);
    assert_eq!(clean("a.bv", &format!("1\n{SQUARE}")).format, Format::Bpt);
    assert_eq!(clean("a.bpt", "v 0 0 0\nv 1 0 0\nl 1 2").format, Format::Obj);
}

#[test]
fn a_model_that_stands_on_y_has_y_up() {
    assert_eq!(clean("a.bv", "3 1\n-1 0 -1 1 0 1 0 2 0").scene.up, DVec3::Y);
    assert_eq!(clean("a.bv", "3 1\n-1 -1 0 1 1 0 0 0 2").scene.up, DVec3::Z);
}

#[test]
fn other_kinds_of_file_are_called_what_they_are() {
    for (bytes, what) in [
        (&b"\n<!DOCTYPE html><html>"[..], "web page"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        (b"PK\x03\x04\x14\0", "zip"),
        (b"\x89PNG\0\0", "binary"),
        (b"# nothing\n", "empty"),
    ] {
        assert!(parse("a.obj".as_ref(), bytes).unwrap_err().message().contains(what), "{what}");
    }
}

#[test]
fn reports_are_short_and_free_of_control_characters() {
    let text = format!("{}\nf \x1b[2J{} 1 2", "v 0 0 0\n".repeat(3), "é".repeat(9000));
    let report = read("a\x07.obj", &text).unwrap_err().report(Severity::Error);
    assert!(report.len() < 800 && report.chars().all(|c| c == '\n' || !c.is_control()), "{report}");
}
