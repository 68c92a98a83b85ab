//! The front door, as a program that depends on it alone would use it.
#![expect(clippy::unwrap_used, reason = "the helpers of tests fail by panicking")]

mod identity;

use patchlight::formats::{Memory, read};
use patchlight::{Document, Error, Options};

/// Two pairs of pins, each of radius 1 and height 2.
const PINS: &[u8] = include_bytes!("../assembly.step");
/// One such pin, about the z axis.
const CAN: &[u8] = include_bytes!("../can.step");

fn open(files: &[(&str, &[u8])], only: &[&str], hide: &[&str]) -> Result<Document, Error> {
    let mut options = Options::default();
    options.filter.only = only.iter().map(|&name| name.into()).collect();
    options.filter.hide = hide.iter().map(|&name| name.into()).collect();
    let load = |&(name, bytes): &(&str, &[u8])| {
        (name.to_owned(), read(name.as_ref(), bytes, &Memory::default()).unwrap())
    };
    options.merge(files.iter().map(load).collect()).map(Document::new)
}

#[test]
fn a_step_file_keeps_its_tree_and_each_of_several_files_is_a_node() {
    let both = open(&[("in/pins.step", PINS), ("can.step", CAN)], &[], &[]).unwrap();
    let tree = both.tree();
    assert_eq!(tree.roots().map(|root| &*root.name).collect::<Vec<_>>(), ["pins.step", "can.step"]);
    let paths: Vec<_> = tree.find("b/pin").map(|node| tree.path(node)).collect();
    assert_eq!(paths, ["pins.step/top/b/near", "pins.step/top/b/pin"]);
}

#[test]
fn parts_are_chosen_by_name_and_hiding_wins() {
    let shown = |only: &[&str], hide: &[&str]| {
        let pins = open(&[("pins.step", PINS)], only, hide)?;
        let shown = pins.scene().instances.iter().enumerate().filter(|(_, i)| !i.hidden);
        Ok::<Vec<_>, Error>(shown.map(|(index, _)| index).collect())
    };
    assert_eq!(shown(&["b"], &[]).unwrap(), [2, 3]);
    assert_eq!(shown(&["pair"], &["near"]).unwrap(), [1, 3]);
    assert_eq!(shown(&["top/a/near", "b"], &["b/near"]).unwrap(), [0, 3]);
    assert!(matches!(shown(&["c"], &[]), Err(Error::UnknownName(name)) if name == "c"));
}

#[test]
fn objects_are_chosen_within_a_part() {
    let text = b"v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\no floor\nf 1 2 3\no wall\nf 1 2 4\n";
    for (only, hide) in [(&["wall"][..], &[][..]), (&[], &["floor"])] {
        let mesh = open(&[("room.obj", text)], only, hide).unwrap().mesh(0.1).unwrap();
        assert_eq!(mesh.triangles().map(|triangle| triangle.face.object).collect::<Vec<_>>(), [1]);
    }
}
