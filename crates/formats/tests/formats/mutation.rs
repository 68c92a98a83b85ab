//! Damaged files give a scene or a message, and never a panic.

use std::path::Path;

use patchlight_formats::{Severity, parse};
use patchlight_patches::PatchSet;
use patchlight_scene::{Geometry, Smoothing};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::{iges, obj, patch_files, read, step, trimmed};

const WORDS: &[&str] = &[
    "",
    "0",
    "1",
    "2",
    "-1",
    "16",
    "4294967295",
    "18446744073709551615",
    "1e308",
    "-1e308",
    "1e-320",
    "nan",
    "\n",
    "\\\n",
    "#",
    "é",
    "\t\x1b",
    "[]",
    "[[]]",
    "{}",
    "\"x\"",
    "\"",
    "//",
    "group",
    "end",
    "taylor",
    "cardinal",
    "bezier",
    "curv",
    "\ncstype bmatrix\nstep 9 1\nbmat u 1 0 0 1\n",
];

const NUMBERS: &[&str] =
    &["0", "1", "2", "-1", "0.5", "33", "1e-320", "1e-17", "1e-7", "1e9", "-1e17", "1e99", "1e308"];

/// Files of every format that are quick to turn into patches. IGES is in its shorthand, which has
/// no columns to upset.
fn models() -> Vec<(&'static str, String)> {
    let mut models = vec![
        ("a.bpt", include_str!("version-1/part.bpt").into()),
        ("a.bv", patch_files::BEZIER_VIEW.into()),
        ("a.obj", obj::TRIMMED.into()),
        ("a.obj", obj::POLYGONS.into()),
        ("a.igs", iges::CAN.into()),
        ("a.igs", iges::WASHER.into()),
        ("a.toml", trimmed::TRIMMED.into()),
        ("a.toml", include_str!("version-1/cage.toml").into()),
    ];
    models.extend(step::samples().map(|text| ("a.step", text)));
    models
}

fn originals() -> Vec<(&'static str, String)> {
    let scene = include_str!("version-1/scene.toml");
    let scene =
        scene.replace("[file.part]\npath = \"part.bpt\"", "").replace("\"part\"", "\"card\"");
    let mut originals = vec![
        ("a.bv", patch_files::BEZIER_VIEW.into()),
        ("a.obj", obj::SURFACE.into()),
        ("a.obj", obj::POLYGONS.into()),
        ("a.igs", iges::file(iges::CAN)),
        ("a.igs", iges::file(iges::WASHER)),
        ("a.toml", scene),
    ];
    originals.extend(patch_files::layouts().map(|text| ("a", text)));
    originals.extend(step::samples().map(|text| ("a.step", text)));
    originals
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 6000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn damaged_files_never_panic(
        (name, text) in select(originals()),
        edits in prop::collection::vec((any::<Index>(), select(WORDS)), 1..4),
        cut in prop::option::weighted(0.2, any::<Index>()),
        byte in prop::option::weighted(0.2, any::<(Index, u8)>()),
    ) {
        let is_separator = |c| " \n,[]".contains(c);
        let mut words: Vec<_> = text.split_inclusive(is_separator).map(String::from).collect();
        for (at, new) in edits {
            let word = at.get_mut(&mut words);
            word.replace_range(..word.trim_end_matches(is_separator).len(), new);
        }
        let mut bytes = words.concat().into_bytes();
        if let Some((at, byte)) = byte {
            *at.get_mut(&mut bytes) = byte;
        }
        bytes.truncate(cut.map_or(usize::MAX, |at| at.index(bytes.len())));

        let diagnostics = match parse(Path::new(name), &bytes) {
            Ok(loaded) => {
                for object in loaded.scene.shapes.iter().flat_map(|shape| &shape.objects) {
                    // Faces on planes and cylinders have no control points.
                    let has_faces = matches!(&object.geometry, Geometry::Brep(b) if !b.faces.is_empty());
                    prop_assert!(has_faces || !object.net().points.is_empty());
                }
                loaded.warnings
            }
            Err(error) => vec![error],
        };
        for diagnostic in diagnostics {
            prop_assert!(diagnostic.report(Severity::Error).contains(&diagnostic.to_string()));
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn awkward_numbers_give_finite_patches(
        (name, text) in select(models()),
        edits in prop::collection::vec((any::<Index>(), select(NUMBERS)), 1..3),
        smoothing in select(Smoothing::ALL),
    ) {
        let is_separator = |c| " \n,[]()".contains(c);
        let mut words: Vec<_> = text.split_inclusive(is_separator).map(String::from).collect();
        let is_number = |word: &str| word.trim_end_matches(is_separator).parse::<f64>().is_ok();
        let mut numbers: Vec<_> = words.iter_mut().filter(|word| is_number(word)).collect();
        for (at, new) in edits {
            let word = at.get_mut(&mut numbers);
            word.replace_range(..word.trim_end_matches(is_separator).len(), new);
        }
        let text = if name == "a.igs" { iges::file(&words.concat()) } else { words.concat() };

        if let Ok(mut loaded) = read(name, &text) {
            loaded.scene.set_smoothing(smoothing);
            let set = PatchSet::new(&loaded.scene);
            let patches = set.shapes().iter().flat_map(|shape| &shape.patches);
            let mut points = patches.flat_map(|patch| patch.net.points());
            prop_assert!(points.all(|point| point.is_finite() && point.w > 0.0), "{text}");
        }
    }
}

#[test]
fn every_missing_step_entity_is_survived() {
    let mut reported = 0;
    for text in step::samples() {
        for line in text.lines().filter(|line| line.starts_with('#')) {
            let Ok(loaded) = read("a.step", &text.replacen(line, "", 1)) else { continue };
            PatchSet::new(&loaded.scene);
            if line.contains("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION") {
                assert_eq!((loaded.scene.instances.len(), loaded.warnings.len()), (1, 1));
                reported += 1;
            }
        }
    }
    assert_eq!(reported, 1, "the part that has lost its placement is still drawn");
}
