use std::{fs, io};

use glam::{DAffine3, DMat3, DVec3};
use patchlight_formats::{save_mesh, write_atomically};
use patchlight_scene::{Geometry, Instance, Mesh, Object, Scene};
use serde_json::{Value, json};

/// A triangle that faces +z, and its mirror image in x.
fn scene() -> Scene {
    let positions = vec![DVec3::ZERO, DVec3::new(0.1 + 0.2, 0.0, 0.0), DVec3::Y];
    let mesh = Mesh::from_triangles(positions, vec![0, 1, 2]).unwrap();
    let mut scene = Scene::from_objects(vec![Object::new("a\nf 1\\", Geometry::Mesh(mesh))]);
    scene.instances.push(Instance::new(0, DAffine3::from_scale(DVec3::new(-1.0, 1.0, 1.0))));
    scene
}

fn saved(scene: &Scene, name: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    save_mesh(scene, &folder.path().join(name)).unwrap();
    fs::read(folder.path().join(name)).unwrap()
}

#[test]
fn obj_has_exact_digits_plain_names_and_outward_mirrors() {
    assert_eq!(
        String::from_utf8(saved(&scene(), "a.OBJ")).unwrap(),
        "# Patchlight\n\
         o a_f_1_\nv 0.0 0.0 0.0\nv 0.30000000000000004 0.0 0.0\nv 0.0 1.0 0.0\nf 1 2 3\n\
         o a_f_1_\nv 0.0 0.0 0.0\nv -0.30000000000000004 0.0 0.0\nv 0.0 1.0 0.0\nf 4 6 5\n"
    );
}

#[test]
fn stl_normals_stay_outward_under_a_mirror() {
    let bytes = saved(&scene(), "a.stl");
    assert_eq!((bytes.len(), &bytes[80..84]), (184, &2_u32.to_le_bytes()[..]));
    for record in bytes[84..].chunks(50) {
        assert_eq!(record[8..12], 1_f32.to_le_bytes());
    }
}

#[test]
fn glb_shares_meshes_between_instances_that_do_not_shear() {
    let mut scene = scene();
    let shear = DMat3::from_cols(DVec3::X, DVec3::ONE, DVec3::Z);
    scene.instances.push(Instance::new(0, DAffine3::from_mat3(shear)));
    let bytes = saved(&scene, "a.glb");
    let word = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize;
    assert_eq!((&bytes[..4], word(8), word(12) % 4), (&b"glTF"[..], bytes.len(), 0));

    let document: Value = serde_json::from_slice(&bytes[20..20 + word(12)]).unwrap();
    let nodes = document["nodes"].as_array().unwrap();
    assert_eq!(
        nodes.iter().filter_map(|node| node["mesh"].as_u64()).collect::<Vec<_>>(),
        [0, 0, 1]
    );
    assert_eq!(document["buffers"][0]["byteLength"], word(20 + word(12)));
    assert_eq!(document["accessors"][0]["max"][1], json!(0.5));
    let turn =
        glam::DQuat::from_array(serde_json::from_value(nodes[6]["rotation"].clone()).unwrap());
    assert!((turn * DVec3::Z).abs_diff_eq(DVec3::Y, 1e-12));
}

#[test]
fn a_failed_write_leaves_the_old_file_and_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.txt");
    write_atomically(&path, |out| out.write_all(b"old")).unwrap();
    let fail = |out: &mut dyn io::Write| out.write_all(b"new").and(Err(io::Error::other("full")));
    assert_eq!(write_atomically(&path, fail).unwrap_err().message(), "cannot write the file: full");
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}
