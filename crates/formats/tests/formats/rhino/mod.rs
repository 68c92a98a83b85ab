//! Rhino's files. `files/make.py` writes those that are stored, and [`writer`] the others.

mod faults;
mod shapes;
mod writer;

use std::path::Path;

use glam::Vec3;
use patchlight_formats::{Diagnostic, Format, Loaded, parse};
use patchlight_patches::PatchSet;
use patchlight_scene::Tree;

use crate::iges::assert_box;

fn stored(name: &str) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/rhino/files");
    std::fs::read(folder.join(name).with_extension("3dm")).unwrap()
}

fn read(bytes: &[u8]) -> Result<Loaded, Diagnostic> {
    parse(Path::new("a.3dm"), bytes)
}

#[track_caller]
fn clean(bytes: &[u8]) -> Loaded {
    let loaded = read(bytes).unwrap();
    assert_eq!((loaded.format, &loaded.warnings[..]), (Format::Rhino, &[][..]));
    loaded
}

#[test]
fn layers_and_blocks_make_the_tree_with_colours_and_units() {
    for name in ["tree-4", "tree-7"] {
        let loaded = clean(&stored(name));
        let (scene, tree) = (&loaded.scene, Tree::new(&loaded.scene));
        let mut paths: Vec<_> = tree.find("brick").map(|node| tree.path(node)).collect();
        paths.sort();
        // For version 4, a sublayer gains a number that makes its name unique.
        assert!(
            paths[0].starts_with("Größe/inner") && paths[0].ends_with("/left/brick"),
            "{paths:?}"
        );
        assert_eq!(paths[1..], ["Größe/right/brick", "off/spare/brick"]);
        let looks = scene
            .instances
            .iter()
            .map(|i| (i.shape, i.material.map(|m| scene.materials[m].color), i.hidden));
        assert_eq!(
            looks.collect::<Vec<_>>(),
            [(0, Some(Vec3::Z), false), (0, Some(Vec3::Y), false), (0, None, true)]
        );
        assert_box(&PatchSet::new(scene), [0.0; 3], [101.6, 25.4, 25.4]);
        assert_eq!(loaded.notes[0].message(), "not shown: annotations (1)");
    }
}

#[test]
fn an_object_on_a_black_layer_shows_its_material() {
    for name in ["plate-5", "plate-8"] {
        let loaded = clean(&stored(name));
        let glass = &loaded.scene.materials[crate::objects(&loaded)[0].material.unwrap()];
        assert_eq!(
            (&*glass.name, glass.color, glass.transmission),
            ("glass", Vec3::new(0.0, 1.0, 1.0), 0.5)
        );
    }
}
