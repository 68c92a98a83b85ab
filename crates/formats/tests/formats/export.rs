//! What is written as STEP reads back with the same measures.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3, Vec3};
use patchlight_formats::{step_losses, write_step};
use patchlight_patches::PatchSet;
use patchlight_scene::brep::{Brep, Curve, Face, Loop, Surface};
use patchlight_scene::{
    Assembly, Geometry, Instance, Material, Mesh, Object, Scene, Smoothing, Tree,
};

use crate::{clean, iges, obj, step, trimmed};

/// The text of a scene, and the scene that it reads back as.
#[track_caller]
fn exported(scene: &Scene) -> (String, Scene) {
    let (set, mut bytes) = (PatchSet::new(scene), Vec::new());
    write_step(&set.to_cad(scene), "top", &mut bytes).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    let back = clean("a.step", &text).scene;
    let (after, scale) = (PatchSet::new(&back), scene.unit_m.map_or(1.0, |unit| unit * 1e3));
    assert_eq!(after.warnings(), []);
    let [a, b] = [&set, &after].map(PatchSet::mass_properties);
    assert!((b.area - a.area * scale.powi(2)).abs() <= 1e-4 * b.area, "{a:?} {b:?}");
    assert!(
        (b.centroid / scale).distance(a.centroid) <= 1e-4 * set.bounds().diagonal(),
        "{a:?} {b:?}"
    );
    assert_eq!(a.volume.is_some(), b.volume.is_some());
    assert!(a.volume.zip(b.volume).is_none_or(|(a, b)| (a * scale.powi(3) / b - 1.0).abs() < 1e-4));
    assert!(text.is_ascii() && text.lines().all(|line| line.len() < 1000));
    if a.volume.is_some() {
        assert!(!text.contains("OPEN_SHELL"));
        assert_edges_are_opposed(&back);
    }
    (text, back)
}

/// Our reader would mend this, and others need not.
fn assert_edges_are_opposed(scene: &Scene) {
    for object in scene.shapes.iter().flat_map(|shape| &shape.objects) {
        let Geometry::Brep(brep) = &object.geometry else { continue };
        let mut sums = vec![0; brep.edges.len()];
        for chain in brep.faces.iter().flat_map(|face| &face.loops) {
            let Loop::Edges(uses) = chain else { continue };
            uses.iter().for_each(|&(edge, back)| sums[edge as usize] += if back { 1 } else { -1 });
        }
        assert!(sums.iter().all(|&sum| sum == 0), "{sums:?}");
    }
}

fn cube(half: f64, smoothing: Smoothing) -> Object {
    let points =
        (0..8).map(|k| DVec3::from([1, 2, 4].map(|bit| if k & bit == 0 { -half } else { half })));
    let faces = vec![0, 2, 3, 1, 4, 5, 7, 6, 0, 1, 5, 4, 2, 6, 7, 3, 0, 4, 6, 2, 1, 3, 7, 5];
    let mesh = Mesh::new(points.collect(), vec![4; 6], faces).unwrap();
    Object::new("cube", Geometry::Mesh(mesh.with_smoothing(smoothing)))
}

fn of_faces(faces: Vec<Face>) -> Scene {
    let mut brep = Brep::default();
    brep.faces = faces;
    Scene::from_objects(vec![Object::new("faces", Geometry::Brep(brep))])
}

#[test]
fn every_kind_of_source_keeps_its_measures() {
    let mut sources = vec![
        ("a.bpt", include_str!("version-1/part.bpt").to_owned()),
        ("a.toml", include_str!("version-1/kinds.toml").into()),
        ("a.toml", trimmed::TRIMMED.into()),
        ("a.obj", obj::TRIMMED.into()),
        ("a.obj", obj::SURFACE.into()),
        ("a.igs", iges::file(iges::CAN)),
        ("a.igs", iges::file(iges::WASHER)),
        ("a.igs", include_str!("cases/whole-torus-with-hole.igs").into()),
        ("a.igs", include_str!("cases/whole-ball-with-hole.igs").into()),
        ("a.step", include_str!("cases/revolved-parabola.step").into()),
    ];
    sources.extend(step::samples().map(|text| ("a.step", text)));
    for (name, text) in sources {
        exported(&crate::read(name, &text).unwrap().scene);
    }
}

#[test]
fn sweeps_of_lines_and_circles_become_analytic() {
    let turned = |from: [f64; 3], to: [f64; 3]| {
        let profile =
            Curve::Line { origin: from.into(), direction: DVec3::from(to) - DVec3::from(from) };
        let surface = Surface::Revolved { frame: DAffine3::from_rotation_y(0.4), profile };
        Face::new(surface, vec![Loop::rectangle([0.0, TAU], [0.0, 1.0])])
    };
    let corners = [[0.0, 1.0, 0.0], [0.0, 3.0, 0.0], [0.0, 2.0, 2.0], [0.0, 1.0, 3.0]];
    let (text, _) =
        exported(&of_faces((0..4).map(|k| turned(corners[k], corners[(k + 1) % 4])).collect()));
    let counts = ["=PLANE", "=CONICAL", "=CYLINDRICAL", "=MANIFOLD_SOLID"]
        .map(|kind| text.matches(kind).count());
    assert_eq!(counts, [1, 2, 1, 1]);
    for (surface, kind) in [
        (Surface::sphere(DAffine3::IDENTITY, 2.0), "SPHERICAL"),
        (Surface::torus(DAffine3::IDENTITY, 2.0, 1.0), "TOROIDAL"),
    ] {
        assert!(exported(&of_faces(vec![Face::new(surface, Vec::new())])).0.contains(kind));
    }
}

#[test]
fn cages_and_polygons_become_solids() {
    for &smoothing in Smoothing::ALL {
        let (text, _) = exported(&Scene::from_objects(vec![cube(1.0, smoothing)]));
        assert_eq!(text.matches("MANIFOLD_SOLID_BREP").count(), 1);
        assert_eq!(
            text.contains("B_SPLINE_SURFACE"),
            ![Smoothing::None].contains(&smoothing),
            "{smoothing:?}"
        );
    }
}

#[test]
fn a_void_stays_in_its_solid() {
    let ball = |radius| Face::new(Surface::sphere(DAffine3::IDENTITY, radius), Vec::new());
    let mut faces = vec![ball(2.0), ball(1.0)];
    faces[1].reversed = true;
    assert!(exported(&of_faces(faces)).0.contains("BREP_WITH_VOIDS"));
}

#[test]
fn scales_and_mirrors_go_into_the_geometry() {
    let mut scene = clean("a.igs", &iges::file(iges::CAN)).scene;
    for (k, scale) in (1..).zip([[-1.0, 1.0, 1.0], [1.0, -1.0, 1.0], [2.0; 3], [1.0, 2.0, -3.0]]) {
        let place = DAffine3::from_translation(DVec3::X * 50.0 * f64::from(k));
        scene.instances.push(Instance::new(0, place * DAffine3::from_scale(scale.into())));
    }
    let back = exported(&scene).1;
    assert_eq!((back.shapes.len(), back.instances.len()), (4, 5));
    let losses = step_losses(&scene, &PatchSet::new(&scene).to_cad(&scene));
    assert!(losses[0].starts_with("faces that are scaled unevenly"), "{losses:?}");
}

#[test]
fn the_tree_keeps_its_names_colours_and_size() {
    let name = r"it's \X2\ #1=A('ø😀');";
    let mut scene = Scene::from_objects(vec![cube(1.0, Smoothing::None)]);
    (scene.shapes[0].name, scene.unit_m) = (name.into(), Some(0.0254));
    scene.materials = vec![Material::new("red", Vec3::X), Material::new("blue", Vec3::Z)];
    scene.shapes[0].objects[0].material = Some(0);
    scene.assemblies =
        vec![Assembly::new("cart", "cart", None), Assembly::new("rear", "axle", Some(0))];
    scene.instances.push(Instance::new(
        0,
        DAffine3::from_rotation_translation(glam::DQuat::from_rotation_x(1.0), DVec3::Y * 9.0),
    ));
    for (k, instance) in scene.instances.iter_mut().enumerate() {
        (instance.name, instance.parent, instance.material) =
            (format!("wheel {k}"), Some(k), (k == 1).then_some(1));
    }
    let (text, back) = exported(&scene);
    let tree = Tree::new(&back);
    let mut nodes: Vec<_> =
        tree.nodes().iter().map(|node| (node.depth, node.label(), &*node.part)).collect();
    nodes.sort_unstable();
    assert_eq!(
        nodes,
        [(0, "cart", "cart"), (1, "rear", "axle"), (1, "wheel 0", name), (2, "wheel 1", name)]
    );
    for instance in &back.instances {
        let color = back.materials
            [instance.material.or(back.shapes[instance.shape].objects[0].material).unwrap()]
        .color;
        assert_eq!(color, if instance.name == "wheel 0" { Vec3::X } else { Vec3::Z });
    }
    assert!(text.contains("'INCH'"));
    scene.instances[1].hidden = true;
    assert_eq!(
        step_losses(&scene, &PatchSet::new(&scene).to_cad(&scene)),
        ["hidden parts are left out: 1"]
    );
}
