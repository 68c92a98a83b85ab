//! What we write, as readers that are not ours see it.

use std::fs;
use std::io::Cursor;
use std::path::Path;

use glam::{DAffine3, DVec3, Mat4, Vec3};
use patchlight_formats::{Diagnostic, Sections, save_mesh, save_splines};
use patchlight_scene::{Geometry, Instance, Material, Mesh, Object, Scene};

use crate::{clean, iges, step};

/// Has what ends a string, a line or an element in each format.
const NAME: &str = "é \"a\" 'b' </title>&#\\\nf 1 2 3";
const PLAIN_NAME: &str = "é \"a\" 'b' </title>&#\\ f 1 2 3";
const OBJ_NAME: &str = "é_\"a\"_'b'_</title>&___f_1_2_3";

/// A red triangle that faces +z, and a blue mirror image of it further up.
fn scene() -> Scene {
    let positions = vec![DVec3::ZERO, 2.0 * DVec3::X, DVec3::Y];
    let mesh = Mesh::from_triangles(positions, vec![0, 1, 2]).unwrap();
    let mut object = Object::new(NAME, Geometry::Mesh(mesh));
    object.material = Some(0);
    let mut scene = Scene::from_objects(vec![object]);
    scene.materials = vec![Material::new(NAME, Vec3::X), Material::new("blue", Vec3::Z)];
    let mirror = DAffine3::from_scale(DVec3::new(-1.0, 1.0, 1.0));
    let mut image = Instance::new(0, DAffine3::from_translation(5.0 * DVec3::Z) * mirror);
    (image.name, image.material) = ("image".into(), Some(1));
    scene.instances.push(image);
    scene
}

/// The triangles of [`scene`], both counter-clockwise from above.
const TRIANGLES: [[[f32; 3]; 3]; 2] = [
    [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, 1.0, 0.0]],
    [[0.0, 0.0, 5.0], [0.0, 1.0, 5.0], [-2.0, 0.0, 5.0]],
];

fn saved(name: &str, save: impl FnOnce(&Path) -> Result<(), Diagnostic>) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    save(&folder.path().join(name)).unwrap();
    fs::read(folder.path().join(name)).unwrap()
}

fn glb(scene: &Scene) -> gltf::Gltf {
    gltf::Gltf::from_slice(&saved("a.glb", |path| save_mesh(scene, path))).unwrap()
}

/// The corners of all triangles in glTF's world.
fn corners(file: &gltf::Gltf, node: &gltf::Node<'_>, outer: Mat4) -> Vec<Vec3> {
    let transform = outer * Mat4::from_cols_array_2d(&node.transform().matrix());
    let mut all = Vec::new();
    for primitive in node.mesh().iter().flat_map(gltf::Mesh::primitives) {
        let reader = primitive.reader(|_| file.blob.as_deref());
        let positions: Vec<_> = reader.read_positions().unwrap().map(Vec3::from).collect();
        let indices = reader.read_indices().unwrap().into_u32();
        all.extend(indices.map(|index| transform.transform_point3(positions[index as usize])));
    }
    all.extend(node.children().flat_map(|child| corners(file, &child, transform)));
    all
}

fn root(file: &gltf::Gltf) -> gltf::Node<'_> {
    file.default_scene().unwrap().nodes().next().unwrap()
}

#[test]
fn glb_has_names_colours_and_instances() {
    let file = glb(&scene());
    let instances: Vec<_> = root(&file).children().collect();
    assert_eq!(
        instances.iter().map(|n| n.name().unwrap()).collect::<Vec<_>>(),
        ["instance", "image"]
    );
    let [first, second] = [0, 1].map(|i| {
        let node = instances[i].children().next().unwrap();
        assert_eq!(node.name(), Some(PLAIN_NAME));
        node.mesh().unwrap().primitives().next().unwrap()
    });
    let color = |m: gltf::Material<'_>| m.pbr_metallic_roughness().base_color_factor();
    assert_eq!(color(first.material()), [1.0, 0.0, 0.0, 1.0]);
    assert_eq!(color(second.material()), [0.0, 0.0, 1.0, 1.0]);
    assert_eq!(first.material().name(), Some(PLAIN_NAME));
    let [a, b] = [first, second].map(|p| p.get(&gltf::Semantic::Positions).unwrap().index());
    assert_eq!(a, b, "instances share their vertices");
}

#[test]
fn glass_stays_glass_in_glb() {
    let mut scene = scene();
    assert_eq!(glb(&scene).extensions_used().count(), 0);
    (scene.materials[1].transmission, scene.materials[1].ior) = (0.75, 1.25);
    let file = glb(&scene);
    let glass =
        |m: gltf::Material<'_>| m.transmission().map(|t| t.transmission_factor()).zip(m.ior());
    assert_eq!(file.materials().map(glass).collect::<Vec<_>>(), [None, Some((0.75, 1.25)), None]);
    assert_eq!(file.extensions_used().count(), 3);
}

#[test]
fn glb_has_y_up_and_metres_for_cad_files() {
    let files = [(iges::file(iges::CAN), 1e-3), (step::part(&[step::can()]), 1e-3)];
    for (text, unit) in files.into_iter().chain([("v 0 0 0\nv 1 0 0\nl 1 2".into(), 1.0)]) {
        let mut scene = scene();
        scene.append({
            let mut read = clean("a", &text).scene;
            read.instances.clear();
            read
        });
        let file = glb(&scene);
        let found = corners(&file, &root(&file), Mat4::IDENTITY);
        // A mirroring node keeps the order of its corners, which glTF reverses when it draws.
        let [first, [a, b, c]] = TRIANGLES;
        let expected = [first, [a, c, b]].concat();
        assert_eq!(found.len(), expected.len());
        for (found, [x, y, z]) in found.into_iter().zip(expected) {
            assert!(found.abs_diff_eq(unit * Vec3::new(x, z, -y), 1e-5 * unit), "{found}");
        }
    }
}

#[test]
fn stl_has_each_instance_in_the_world() {
    let bytes = saved("a.stl", |path| save_mesh(&scene(), path));
    let mesh = stl_io::read_stl(&mut Cursor::new(bytes)).unwrap();
    let triangles = mesh.faces.iter().map(|face| face.vertices.map(|i| mesh.vertices[i].0));
    assert_eq!(triangles.collect::<Vec<_>>(), TRIANGLES);
    assert!(mesh.faces.iter().all(|face| face.normal.0 == [0.0, 0.0, 1.0]));
}

#[test]
fn obj_has_each_instance_in_the_world_under_one_word() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.obj");
    save_mesh(&scene(), &path).unwrap();
    let (models, _) = tobj::load_obj(&path, &tobj::LoadOptions::default()).unwrap();
    assert_eq!(models.len(), 2);
    for (model, expected) in models.iter().zip(TRIANGLES) {
        let (points, _) = model.mesh.positions.as_chunks::<3>();
        let corners = model.mesh.indices.iter().map(|&i| points[i as usize].map(|x| x as f32));
        assert_eq!((model.name.as_str(), corners.collect()), (OBJ_NAME, expected.to_vec()));
    }

    save_splines(&scene(), &path).unwrap();
    let (models, materials) = tobj::load_obj(&path, &tobj::LoadOptions::default()).unwrap();
    let material = &materials.unwrap()[models[0].mesh.material_id.unwrap()];
    assert_eq!((models.len(), models[0].name.as_str()), (2, OBJ_NAME));
    assert_eq!((material.name.as_str(), material.diffuse), (OBJ_NAME, Some([1.0, 0.0, 0.0])));
}

#[test]
fn names_stay_text_in_svg() {
    let sections = Sections::new(NAME, DVec3::Z, DVec3::Y, vec![(0.0, Vec::new())]);
    let text = String::from_utf8(saved("a.svg", |path| sections.save(path))).unwrap();
    let document = roxmltree::Document::parse(&text).unwrap();
    let title = document.descendants().find(|node| node.has_tag_name("title")).unwrap();
    assert_eq!(title.text(), Some(PLAIN_NAME));
}

#[test]
fn names_stay_text_in_toml() {
    let mut scene = scene();
    scene.instances[1].name = NAME.into();
    let text = String::from_utf8(saved("a.toml", |path| save_splines(&scene, path))).unwrap();
    let read = clean("a.toml", &text).scene;
    assert_eq!(read.shapes[0].objects[0].name, PLAIN_NAME);
    assert_eq!(read.materials[0].name, PLAIN_NAME);
    assert_eq!(read.instances[1].name, PLAIN_NAME);
}
