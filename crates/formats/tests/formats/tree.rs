//! Assemblies, from each format that has them and into each that keeps them.

use std::path::Path;

use patchlight_formats::{DiagnosticKind, Memory, MeshFormat, SplineFormat};
use patchlight_patches::PatchSet;
use patchlight_scene::{Scene, Tree};

use crate::{clean, error};

const CART: &str = include_str!("version-2/cart.toml");

fn outline(scene: &Scene) -> Vec<String> {
    let line = |n: &patchlight_scene::Node| format!("{}{}:{}", "-".repeat(n.depth), n.name, n.part);
    Tree::new(scene).nodes().iter().map(line).collect()
}

#[test]
fn the_frozen_sample_of_version_2_opens_and_is_written_alike() {
    let scene = clean("cart.toml", CART).scene;
    let wheel = "--wheel:wheel";
    assert_eq!(
        outline(&scene),
        ["cart:cart", "-front:axle", "--left:wheel", "-rear axle:axle", wheel, wheel]
    );
    let mut text = Vec::new();
    SplineFormat::Scene.write(&scene, &mut text).unwrap();
    let again = clean("again.toml", str::from_utf8(&text).unwrap()).scene;
    assert_eq!((outline(&again), &again.instances), (outline(&scene), &scene.instances));
}

#[test]
fn an_assembly_lies_only_in_an_earlier_one() {
    let message = error("a.toml", &CART.replace("[assembly.cart]", "[assembly.cart]\nin = 'rear'"));
    assert!(message.starts_with("a.toml:8:6: unknown assembly"), "{message}");
}

#[test]
fn glb_keeps_the_tree() {
    let scene = clean("cart.toml", CART).scene;
    let mesh = patchlight_tessellate::triangulate(&scene, &PatchSet::new(&scene), 0.1).unwrap();
    let mut bytes = Vec::new();
    MeshFormat::Glb.write(mesh.scene(), &mut bytes).unwrap();
    let glb = gltf::Gltf::from_slice(&bytes).unwrap();
    let cart = glb.nodes().find(|node| node.name() == Some("cart")).unwrap();
    let axles: Vec<_> =
        cart.children().map(|n| (n.name().unwrap(), n.children().count())).collect();
    assert_eq!(axles, [("front", 1), ("rear axle", 2)]);
}

#[test]
fn included_files_bring_their_trees_through_a_resolver() {
    let text = "version = 1\nfile.cart.path = '../parts/./cart.toml'\n\
        [[instance]]\nof = 'cart'\nname = 'first'\n[[instance]]\nof = 'cart'";
    let read =
        |files: &Memory| patchlight_formats::read(Path::new("top/a.toml"), text.as_bytes(), files);
    let mut files = Memory::default();
    assert_eq!(read(&files).unwrap_err().kind(), DiagnosticKind::Link);
    files.insert("parts/cart.toml", CART);
    let lines = outline(&read(&files).unwrap().scene);
    assert_eq!(
        (lines.len(), &*lines[0], &*lines[6], &*lines[7]),
        (12, "first:cart", "cart:cart", "-front:axle")
    );
}

#[test]
fn errors_have_kinds() {
    let kind = |name, text| crate::read(name, text).unwrap_err().kind();
    assert_eq!(kind("a.bin", "%PDF-1.4"), DiagnosticKind::UnknownFormat);
    assert_eq!(kind("a.obj", "v 0 0 0"), DiagnosticKind::Empty);
    assert_eq!(kind("a.toml", "version = 1\nup = 3"), DiagnosticKind::Invalid);
    let missing = patchlight_formats::load(Path::new("no/such.obj")).unwrap_err();
    assert_eq!(missing.kind(), DiagnosticKind::Io(std::io::ErrorKind::NotFound));
}
