//! STL, PLY, 3MF and glTF.

use std::io::{Cursor, Write};
use std::path::Path;

use glam::{DAffine3, DVec3, Vec3};
use patchlight_formats::{Format, Loaded, Memory, MeshFormat, parse};
use patchlight_patches::PatchSet;
use patchlight_scene::{
    Assembly, Geometry, Instance, Material, Mesh, Object, Scene, Smoothing, Tree,
};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::{clean, error, objects, read, warnings};

const CORNERS: [[f32; 3]; 4] = [[0.0; 3], [6.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
const FACES: [[u32; 3]; 4] = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];

/// A tetrahedron of volume 1, once as it is and once mirrored and twice as large, in inches.
fn scene() -> Scene {
    let points = CORNERS.map(|corner| Vec3::from(corner).as_dvec3()).to_vec();
    let mesh = Mesh::from_triangles(points, FACES.concat()).unwrap();
    let mut scene = Scene::from_objects(vec![Object::new("tip", Geometry::Mesh(mesh))]);
    (scene.shapes[0].name, scene.shapes[0].objects[0].material) = ("<a & b>".into(), Some(0));
    scene.materials.push(Material::new("red", Vec3::X));
    let place = DAffine3::from_translation(DVec3::Z * 5.0)
        * DAffine3::from_scale(DVec3::new(-2.0, 2.0, 2.0));
    scene.assemblies.push(Assembly::new("pair", "pair", None));
    scene.instances.push_mut(Instance::new(0, place)).parent = Some(0);
    scene.unit_m = Some(0.0254);
    scene
}

fn written(format: MeshFormat) -> Vec<u8> {
    let mut bytes = Vec::new();
    format.write(&scene(), &mut bytes).unwrap();
    bytes
}

fn volume(loaded: &Loaded) -> f64 {
    PatchSet::new(&loaded.scene).mass_properties().volume.unwrap()
}

fn text_stl() -> String {
    let vertex = |k: u32| {
        CORNERS[k as usize].iter().fold("vertex".to_owned(), |line, x| format!("{line} {x}"))
    };
    let facet = |face: [u32; 3]| {
        format!(
            "facet normal 0 0 0\nouter loop\n{}\nendloop\nendfacet\n",
            face.map(vertex).join("\n")
        )
    };
    format!("solid my tip\n{}endsolid my tip\n", FACES.map(facet).concat())
}

fn ply(encoding: &str) -> Vec<u8> {
    let mut bytes = format!(
        "ply\nformat {encoding} 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
         element face 4\nproperty list uchar uint vertex_indices\n\
         property uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n"
    )
    .into_bytes();
    let word =
        |bits: u32| if encoding.contains("big") { bits.to_be_bytes() } else { bits.to_le_bytes() };
    for [x, y, z] in CORNERS {
        match encoding {
            "ascii" => writeln!(bytes, "{x} {y} {z}").unwrap(),
            _ => bytes.extend([x, y, z].map(|x| word(x.to_bits())).concat()),
        }
    }
    for ([a, b, c], red) in FACES.into_iter().zip([255, 255, 0, 0]) {
        match encoding {
            "ascii" => writeln!(bytes, "3 {a} {b} {c} {red} 0 0").unwrap(),
            _ => bytes.extend([&[3][..], &[a, b, c].map(word).concat(), &[red, 0, 0]].concat()),
        }
    }
    bytes
}

fn package(model: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("3D/3dmodel.model", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(model).unwrap();
    archive.finish().unwrap().into_inner()
}

/// A triangle whose points are in the file `uri`.
fn linked_gltf(uri: &str, more: &str) -> String {
    format!(
        r#"{{"asset": {{"version": "2.0"}}, {more} "buffers": [{{"uri": "{uri}", "byteLength": 36}}],
        "bufferViews": [{{"buffer": 0, "byteLength": 36}}],
        "accessors": [{{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}}],
        "meshes": [{{"primitives": [{{"attributes": {{"POSITION": 0}}}}]}}]}}"#
    )
}

#[test]
fn what_is_written_reads_back_whatever_its_name() {
    let inch = 25.4_f64.powi(3);
    for (format, known, unit, instances) in [
        (MeshFormat::Stl, Format::Stl, 1.0, 1),
        (MeshFormat::Glb, Format::Gltf, inch, 2),
        (MeshFormat::ThreeMf, Format::ThreeMf, inch, 2),
    ] {
        let loaded = parse(Path::new("a.obj"), &written(format)).unwrap();
        assert_eq!(
            (loaded.format, warnings(&loaded), loaded.scene.instances.len()),
            (known, vec![], instances)
        );
        assert!((volume(&loaded) / (9.0 * unit) - 1.0).abs() < 1e-6, "{known}");
        if instances == 2 {
            let shape = &loaded.scene.shapes[0];
            assert_eq!(loaded.scene.materials[shape.objects[0].material.unwrap()].color, Vec3::X);
            assert!(Tree::new(&loaded.scene).find("<a & b>").count() > 0, "{known}");
        }
    }
}

#[test]
fn loose_triangles_are_joined_and_can_be_smoothed() {
    let mut loaded = clean("a", &text_stl());
    assert_eq!(
        (&*objects(&loaded)[0].name, objects(&loaded)[0].geometry.point_count()),
        ("my tip", 4)
    );
    assert!((volume(&loaded) - 1.0).abs() < 1e-12);
    loaded.scene.set_smoothing(Smoothing::Loop);
    assert!((0.01..0.2).contains(&volume(&loaded)));
}

#[test]
fn binary_stl_may_start_with_solid_and_may_be_cut() {
    let mut bytes = written(MeshFormat::Stl);
    bytes[..11].copy_from_slice(b"solid facet");
    assert!((volume(&parse(Path::new("a"), &bytes).unwrap()) - 9.0).abs() < 1e-6);
    let cut = parse(Path::new("a.stl"), &bytes[..200]).unwrap();
    assert_eq!(
        warnings(&cut),
        ["a.stl: the file announces 8 triangles but holds 2, up to byte 200"]
    );
}

#[test]
fn equal_corners_are_joined_however_far_apart_in_the_file() {
    let one = written(MeshFormat::Stl);
    let bytes = [&one[..80], &40_000_u32.to_le_bytes(), &one[84..].repeat(5000)].concat();
    let loaded = parse(Path::new("a"), &bytes).unwrap();
    let Geometry::Mesh(mesh) = &objects(&loaded)[0].geometry else { panic!("not a mesh") };
    assert!(mesh.positions().len() == 8 && mesh.faces().take(8).eq(mesh.faces().skip(39_992)));
}

#[test]
fn a_faulty_number_in_text_stl_has_its_place() {
    let loaded = read("a.stl", &text_stl().replacen("vertex 6", "vertex 6,5", 1)).unwrap();
    assert!(warnings(&loaded)[0].starts_with("a.stl:6:8: "), "{:?}", warnings(&loaded));
    assert_eq!(PatchSet::new(&loaded.scene).patch_count(), 3);
}

#[test]
fn every_encoding_of_ply_has_the_same_shape_and_colours() {
    for encoding in ["ascii", "binary_little_endian", "binary_big_endian"] {
        let bytes = ply(encoding);
        let loaded = parse(Path::new("a"), &bytes).unwrap();
        let colors: Vec<_> = loaded.scene.materials.iter().map(|material| material.color).collect();
        assert_eq!((warnings(&loaded), colors), (vec![], vec![Vec3::ZERO, Vec3::X]));
        assert!((volume(&loaded) - 1.0).abs() < 1e-12);
        assert_eq!(parse(Path::new("a"), &bytes[..bytes.len() - 5]).unwrap().warnings.len(), 1);
    }
}

#[test]
fn the_header_of_ply_may_have_any_comments_and_line_ends() {
    let text = String::from_utf8(ply("ascii")).unwrap();
    for end in ["\r", "\r\n"] {
        assert!((volume(&clean("a", &text.replace('\n', end))) - 1.0).abs() < 1e-12);
    }
    let mut bytes = ply("binary_little_endian");
    let place = bytes.windows(7).position(|word| word == b"element").unwrap();
    bytes.splice(place..place, *b"comment caf\xe9 end_header\n");
    assert!((volume(&parse(Path::new("a"), &bytes).unwrap()) - 1.0).abs() < 1e-12);
    assert!(error("a.ply", &text.replace("float y", "real y")).starts_with("a.ply:5:1: "));
}

#[test]
fn the_buffers_of_gltf_stay_within_its_folder() {
    let mut files = Memory::default();
    let points: Vec<u8> = CORNERS[..3].concat().iter().flat_map(|x| x.to_le_bytes()).collect();
    for name in ["in/my points.bin", "secret.bin"] {
        files.insert(name, points.clone());
    }
    let open = |uri| {
        patchlight_formats::read(Path::new("in/a.gltf"), linked_gltf(uri, "").as_bytes(), &files)
    };
    assert_eq!(PatchSet::new(&open("my%20points.bin").unwrap().scene).bounds().max.x, 6000.0);
    for uri in ["../secret.bin", "%2e%2e/secret.bin"] {
        assert!(open(uri).unwrap_err().to_string().contains("folder"), "{uri}");
    }
    assert!(open("/secret.bin").is_err());
}

#[test]
fn compression_that_is_lacking_is_named() {
    let text = linked_gltf("a.bin", r#""extensionsRequired": ["KHR_draco_mesh_compression"],"#);
    assert!(error("a.gltf", &text).contains("KHR_draco_mesh_compression"));
}

#[test]
fn archives_and_components_cannot_grow_without_end() {
    let bomb = parse(Path::new("a.3mf"), &package(&vec![b' '; 64 << 20])).unwrap_err();
    assert!(bomb.to_string().contains("unpacks to more than"), "{bomb}");
    let cycle = br#"<model><resources><object id="1"><components><component objectid="1"/></components></object>
        </resources><build><item objectid="1"/></build></model>"#;
    assert!(
        parse(Path::new("a.3mf"), &package(cycle))
            .unwrap_err()
            .to_string()
            .contains("holds itself")
    );
}

#[test]
fn a_scene_can_place_a_mesh_file() {
    let mut files = Memory::default();
    for bytes in [
        written(MeshFormat::Glb),
        written(MeshFormat::ThreeMf),
        written(MeshFormat::Stl),
        ply("ascii"),
    ] {
        files.insert("part.bin", bytes);
        let text = "version = 2\n[file.part]\npath = \"part.bin\"\n";
        assert!(
            volume(
                &patchlight_formats::read(Path::new("a.toml"), text.as_bytes(), &files).unwrap()
            ) > 0.99
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 4000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn damaged_meshes_give_a_scene_or_a_message(
        which in 0..6_usize,
        changes in prop::collection::vec((any::<Index>(), prop::sample::select(&b"\0\x7f\xff019-e \n"[..])), 1..4),
    ) {
        let (name, mut bytes) = match which {
            0 => ("a.stl", written(MeshFormat::Stl)),
            1 => ("a.stl", text_stl().into_bytes()),
            2 => ("a.ply", ply("ascii")),
            3 => ("a.ply", ply("binary_big_endian")),
            4 => ("a.glb", written(MeshFormat::Glb)),
            _ => {
                let mut archive = zip::ZipArchive::new(Cursor::new(written(MeshFormat::ThreeMf))).unwrap();
                ("a.3mf", std::io::read_to_string(archive.by_name("3D/3dmodel.model").unwrap()).unwrap().into_bytes())
            }
        };
        for (place, byte) in changes {
            *place.get_mut(&mut bytes) = byte;
        }
        match parse(Path::new(name), &if which == 5 { package(&bytes) } else { bytes }) {
            Ok(loaded) => prop_assert!(!PatchSet::new(&loaded.scene).bounds().diagonal().is_nan()),
            Err(error) => prop_assert!(error.to_string().starts_with(name), "{error}"),
        }
    }
}
