//! The kinds of curve and surface in scene files.

use glam::Vec3;

use crate::{assert_point, clean, objects, read};

pub(crate) const KINDS: &str = include_str!("version-1/kinds.toml");

#[test]
fn each_kind_of_version_1_keeps_its_meaning() {
    let loaded = clean("kinds.toml", KINDS);
    let expected = [
        ("hermite", [0.5, 0.0], [0.5, 1.0, 0.0]),
        ("cardinal", [0.125, 0.0], [2.0, -0.25, 0.0]),
        ("natural", [0.25, 0.0], [0.5, 0.6875, 0.0]),
        ("lagrange", [0.5, 0.0], [1.5, 2.25, 0.0]),
        ("power", [0.5, 0.0], [2.0, 4.0, 1.0]),
        ("arc", [0.5, 0.0], [0.0, 1.0, 3.0]),
        ("conic", [0.5, 0.0], [0.0, 3.0, 0.0]),
        ("arc", [0.5, 0.0], [1.5, 0.0, 0.0]),
        ("closed", [1.0, 0.0], [0.0, 0.0, 0.0]),
        ("biased", [0.0, 0.0], [1.0, 0.0, 0.0]),
        ("tense", [0.0, 0.0], [12.0, 10.0, 0.0]),
        ("turned", [1.0, 0.5], [0.0, 1.0, 1.0]),
        ("wall", [0.5, 0.5], [1.0, 2.0, 1.0]),
        ("fan", [0.5, 0.5], [-1.0, 0.0, 0.5]),
        ("tube", [0.0, 0.0], [12.0, 32.0 / 3.0, 1.0]),
    ];
    let objects = objects(&loaded);
    assert_eq!(objects.len(), expected.len());
    for (object, (name, at, point)) in objects.iter().zip(expected) {
        assert_eq!(object.name, name);
        assert_point(object, at, point);
    }
    assert_eq!(objects[2].net().points.len(), 3);
    assert_eq!([10, 14].map(|i| objects[i].net().segments.len()), [4, 20]);
    assert_eq!(loaded.scene.lights[0].color, Vec3::new(0.3, 2.5, 0.123));
}

#[test]
fn mistakes_in_each_kind_are_explained() {
    for (from, to, message) in [
        (", [0, -2, 0]]", "]", "expected 2 tangents, found 1"),
        ("[0, 1, 3]", "[0, 1, 1]", "expected each number to exceed the last"),
        ("[1, 3]", "[1, 1e300]", "the curve is too large to compute"),
        ("[0, 180]", "[0, 400]", "expected numbers at most 360 apart"),
        ("\"z\"]", "\"x\"]", "expected two directions that are not parallel"),
        ("weight = 3", "weight = 0", "expected a positive weight, found 0"),
        ("[3, 1, 1]", "[3, 1]", "expected 3 numbers, found 2"),
        ("[3, 1, 1]", "-1", "expected a positive bias, found -1"),
        ("[3, 1, 1]", "1, tension = 2", "a quadratic Beta-spline has no tension"),
        ("angle = 90", "angle = 0", "expected an angle other than 0"),
        (", \"ring\"]", "]", "expected the names of 2 curves"),
    ] {
        let error = read("a.toml", &KINDS.replacen(from, to, 1)).unwrap_err();
        assert_eq!(error.message(), message);
    }
}
