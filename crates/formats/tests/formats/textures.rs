//! Images and texture coordinates, from files through patches and back to files.

use std::path::Path;

use glam::{DVec2, DVec3};
use patchlight_formats::{Loaded, Memory, MeshFormat, load, save_mesh};
use patchlight_patches::PatchSet;
use patchlight_scene::{Geometry, Scene, Smoothing};
use patchlight_spline::project;
use patchlight_tessellate::triangulate;

use crate::{clean, warnings};

fn png(width: u32) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    let image = image::RgbImage::from_pixel(width, 1, image::Rgb([9, 99, 199]));
    image.write_to(&mut file, image::ImageFormat::Png).unwrap();
    file.into_inner()
}

fn textured(maps: &str, body: &str) -> Loaded {
    let mut files = Memory::default();
    files.insert("m/a.mtl", format!("newmtl skin\n{maps}\n"));
    for (path, width) in [("m/a b.png", 2), ("m/wide.png", 20_000), ("outside.png", 2)] {
        files.insert(path, png(width));
    }
    let text = format!("mtllib a.mtl\nusemtl skin\n{body}");
    patchlight_formats::read(Path::new("m/a.obj"), text.as_bytes(), &files).unwrap()
}

/// Four squares, whose texture coordinates are their x and y. Those of the right two are 5 more.
fn sheet() -> String {
    let mut text = String::new();
    for k in 0..9 {
        let (x, y) = (k % 3, k / 3);
        text += &format!("v {x} {y} {}\nvt {x} {y}\nvt {} {y}\n", 0.3 * f64::from(k % 2), x + 5);
    }
    for first in [0, 1, 3, 4] {
        let corner = |k: i32| format!(" {}/{}", first + k + 1, 2 * (first + k) + 1 + first % 3);
        text += &format!("f{}\n", [0, 1, 4, 3].map(corner).concat());
    }
    text
}

/// Points all over a scene's patches, with their texture coordinates.
fn samples(scene: &Scene) -> Vec<(DVec3, DVec2)> {
    let set = PatchSet::new(scene);
    assert_eq!(set.warnings(), []);
    let patches = set.shapes().iter().flat_map(|shape| &shape.patches);
    let all = patches.flat_map(|patch| {
        let at =
            |(u, v)| (project(patch.net.eval(u, v)), patch.texture.as_ref().unwrap().eval(u, v));
        [(0.01, 0.01), (0.3, 0.6), (0.9, 0.2)].map(at)
    });
    all.collect()
}

#[test]
fn an_image_that_cannot_be_had_is_a_warning() {
    let loaded = textured("map_Kd -s 2 3 1 -clamp on a b.png\nmap_Ks a b.png", &sheet());
    let textures = &loaded.scene.materials[0].textures;
    assert_eq!((textures.scale.to_array(), textures.clamped), ([2.0, 3.0], [true; 2]));
    assert!(loaded.files.contains(&"m/a b.png".into()) && loaded.warnings.is_empty());
    assert_eq!(loaded.notes[0].message(), "not shown: textures of other kinds (1)");
    for (name, why) in [
        ("no.png", "cannot open"),
        ("wide.png", "limit"),
        ("../outside.png", "outside the"),
        ("a.mtl", "neither"),
    ] {
        let loaded = textured(&format!("map_Kd {name}"), &sheet());
        let said = warnings(&loaded).concat();
        assert!(
            said.contains("a.mtl:2:8") && said.contains(why) && !loaded.scene.has_textures(),
            "{said}"
        );
    }
}

#[test]
fn seams_hold_on_every_kind_of_cage() {
    for (smoothing, error) in [
        (Smoothing::None, 1e-9),
        (Smoothing::CatmullClark, 1e-3),
        (Smoothing::Loop, 0.1),
        (Smoothing::Pn, 0.1),
    ] {
        let mut scene = textured("map_Kd a b.png", &sheet()).scene;
        scene.set_smoothing(smoothing);
        for (point, at) in samples(&scene) {
            let own = at - DVec2::X * if at.x > 3.5 { 5.0 } else { 0.0 };
            assert!(own.distance(point.truncate()) < error, "{smoothing:?}: {at} at {point}");
        }
    }
}

#[test]
fn splines_take_their_parameters_or_their_texture_vertices_also_when_trimmed() {
    let points =
        "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 1\nvt 0 0\nvt 0 2\nvt 3 0\nvt 3 2\ncstype bspline\n";
    let hole = "vp 3 3\nvp 5 3\nvp 4 5\ndeg 1\ncurv2 1 2 3 1\nparm u 0 0 1 2 3 3\nend\n";
    for trim in ["", "hole 0 3 1\n"] {
        for (corners, is_given) in [("1 2 3 4", false), ("1/1 2/2 3/3 4/4", true)] {
            let surface = format!(
                "deg 1 1\nsurf 2 6 2 6 {corners}\nparm u 2 2 6 6\nparm v 2 2 6 6\n{trim}end\n"
            );
            for (point, at) in
                samples(&textured("map_Kd a b.png", &[points, hole, &surface].concat()).scene)
            {
                let expected = if is_given {
                    DVec2::new(3.0 * point.y, 2.0 * point.x)
                } else {
                    point.truncate()
                };
                assert!(at.distance(expected) < 1e-3, "{at} at {point}");
            }
        }
    }
}

#[test]
fn what_cannot_wear_its_texture_says_so() {
    let mut cage = textured("map_Kd a b.png", &sheet()).scene;
    cage.set_smoothing(Smoothing::DooSabin);
    let bare = textured("map_Kd a b.png", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").scene;
    for (scene, why) in [(cage, "Doo-Sabin"), (bare, "no texture coordinates")] {
        assert!(PatchSet::new(&scene).warnings()[0].to_string().contains(why));
    }
}

#[test]
fn meshes_keep_their_images_and_where_they_lie() {
    let dice = patchlight_scenes::ALL.iter().find(|sample| sample.name == "dice.toml").unwrap();
    let scene = clean(dice.name, dice.text).scene;
    let mesh = triangulate(&scene, &PatchSet::new(&scene), 0.01).unwrap().into_scene();
    let first_object = |scene: &Scene| {
        let object = &scene.shapes[0].objects[0];
        let Geometry::Mesh(mesh) = &object.geometry else { panic!("not a mesh") };
        let textures = scene.materials[object.material.unwrap()].textures.clone();
        let places =
            (0..300).map(|corner| textures.place(mesh.corner_texture_point(corner).unwrap()));
        (places.collect::<Vec<_>>(), textures)
    };
    let (folder, (places, textures)) = (tempfile::tempdir().unwrap(), first_object(&mesh));
    for name in ["a.glb", "a.obj"] {
        save_mesh(&mesh, &folder.path().join(name)).unwrap();
        let loaded = load(&folder.path().join(name)).unwrap();
        let (own_places, own) = first_object(&loaded.scene);
        assert!(loaded.warnings.is_empty() && own.metallic.is_some());
        assert_eq!((&own.color, &own.normal), (&textures.color, &textures.normal));
        assert!(places.iter().zip(own_places).all(|(a, b)| a.distance(b) < 1e-6));
    }
    assert!(MeshFormat::Glb.losses(&mesh).is_empty() && MeshFormat::Stl.losses(&mesh).len() == 1);
}
