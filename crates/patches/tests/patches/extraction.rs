use glam::{DAffine3, DVec3, DVec4};
use patchlight_patches::PatchSet;
use patchlight_scene::{BezierPatch, Geometry, Instance, Mesh, Object, Scene, Shape};
use patchlight_spline::{BSpline, Knots};
use patchlight_testkit::{Ball, Random, net, quad, scene_of, sphere, transformed};

use crate::guarantees::volume;

fn single(geometry: Geometry) -> PatchSet {
    PatchSet::new(&Scene::from_objects(vec![Object::new("", geometry)]))
}

fn messages(set: &PatchSet) -> Vec<String> {
    set.warnings().iter().map(ToString::to_string).collect()
}

#[test]
fn faulty_parts_are_named_and_the_rest_is_kept() {
    let good = quad(DVec3::ZERO, DVec3::X, DVec3::Y);
    let mut scene = scene_of([
        good.map(|p| p.with_w(0.0)),
        good.map(|p| p.with_w(-1.0)),
        good.map(|p| p.with_x(f64::NAN)),
        net([16, 1], |u, v| DVec4::new(u, v, 0.0, 1.0)),
        good,
    ]);
    let dot = BezierPatch::Tensor(quad(DVec3::ONE, DVec3::ZERO, DVec3::ZERO));
    let dot = Object::new("dot\x1b", Geometry::Patches(vec![dot]));
    scene.shapes[0].objects.push(dot.clone());
    scene.shapes.push(Shape::new("nothing else", vec![dot]));
    scene.instances.push(Instance::new(3, DAffine3::IDENTITY));
    scene.instances.push(Instance::new(0, DAffine3::from_scale(DVec3::X)));
    let set = PatchSet::new(&scene);
    assert_eq!((set.patch_count(), set.instances().len()), (1, 1));
    let expected = [
        r#"skipped 1 patch of object "specimen": degree 16 is above the limit of 15"#,
        r#"skipped 1 patch of object "specimen": a coordinate is not a finite number, or is too large"#,
        r#"skipped 2 patches of object "specimen": a weight is not positive"#,
        r#"skipped 1 patch of object "dot\u{1b}": it is collapsed, with nothing to draw"#,
        "skipped instance 2: there is no shape 3",
        "skipped instance 3: its transform is not finite, or flattens it",
    ];
    assert_eq!(messages(&set), expected);
}

#[test]
fn an_empty_scene_is_empty() {
    for scene in [Scene::default(), scene_of([])] {
        let set = PatchSet::new(&scene);
        assert!(set.is_empty() && set.bounds().is_empty() && set.warnings().is_empty());
    }
}

#[test]
fn polynomial_patches_have_unit_weights_and_share_their_points() {
    let plain = quad(DVec3::ZERO, DVec3::X, DVec3::Y);
    let set = PatchSet::new(&scene_of([plain.clone(), plain.map(|p| p * 3.0)]));
    let patches = &set.shapes()[0].patches;
    assert!(std::ptr::eq(patches[0].net.points(), plain.points()));
    assert_eq!(patches[1].net, plain);

    let set = PatchSet::new(&Ball::mixed(7).scene(1));
    assert!(set.shapes()[0].patches.iter().flat_map(|p| p.net.points()).all(|p| p.w == 1.0));
}

#[test]
fn curves_have_no_edges() {
    let points = (0..5).map(|i| DVec4::new(i.into(), (i * i).into(), 0.0, 1.0)).collect();
    let set = single(Geometry::Curve(BSpline::new(Knots::clamped(2, 5).unwrap(), points).unwrap()));
    assert_eq!((set.curve_count(), set.patch_count(), set.shapes()[0].edges.len()), (3, 0, 0));
    assert_eq!(set.bounds().max, DVec3::new(4.0, 16.0, 0.0));
}

#[test]
fn only_flat_convex_quads_stay_whole() {
    for (third, count) in [([1.0, 2.0, 0.0], 1), ([1.0, 1.0, 0.2], 2), ([0.2, 0.2, 0.0], 2)] {
        for start in 0..4 {
            let positions = vec![DVec3::ZERO, DVec3::X, third.into(), DVec3::Y];
            let indices = (0..4).map(|i| (start + i) % 4).collect();
            let set = single(Geometry::Mesh(Mesh::new(positions, vec![4], indices).unwrap()));
            assert_eq!((set.patch_count(), set.open_edge_count()), (count, 4));
            for patch in &set.shapes()[0].patches {
                let [a, b, _, d] = patch.corners.map(|i| set.shapes()[0].corners[i as usize]);
                assert!((b - a).cross(d - a).z > 0.0 && !patch.flipped, "wound as the face is");
            }
        }
    }
}

#[test]
fn corner_normals_follow_their_corners() {
    let corners = vec![DVec3::X, DVec3::Y, DVec3::Z];
    let normals = corners.iter().map(|&corner| corner * 2.0).collect();
    let mesh = Mesh::from_triangles(corners, vec![2, 0, 1]).unwrap();
    let set = single(Geometry::Mesh(mesh.with_normals(normals, vec![2, 0, 1]).unwrap()));
    let (shape, patch) = (&set.shapes()[0], &set.shapes()[0].patches[0]);
    assert_eq!(patch.normals.as_deref(), Some(&patch.corners.map(|i| shape.corners[i as usize])));
    assert!(shape.side(patch, 1).is_empty());
}

#[test]
fn a_concave_face_is_covered_once() {
    let prism = patchlight_testkit::catalogue().into_iter().find(|s| s.name.starts_with("prism"));
    let set = PatchSet::new(&prism.unwrap().scene);
    assert!((volume(&set.shapes()[0]) - 3.0).abs() < 1e-9);
    assert!(set.shapes()[0].patches.iter().all(|patch| !patch.flipped));
}

#[test]
fn bounds_hug_the_surface_and_counts_cover_instances() {
    let turn = DAffine3::from_axis_angle(DVec3::new(0.6, 0.0, 0.8), 1.0);
    let mut scene = transformed(sphere(), turn);
    scene.instances.push(Instance::new(0, DAffine3::from_translation(DVec3::X * 5.0) * turn));
    let set = PatchSet::new(&scene);
    assert_eq!(set.patch_count(), 16);
    let excess = [-1.0 - set.bounds().min, set.bounds().max - DVec3::new(6.0, 1.0, 1.0)];
    assert!(excess.iter().all(|e| e.min_element() >= 0.0 && e.max_element() < 2e-3), "{excess:?}");
}

#[test]
fn a_tangled_face_keeps_its_whole_outline() {
    let mut random = Random::new(1);
    for count in (4..10).cycle().take(300) {
        let positions = (0..count).map(|_| random.point()).collect();
        let set = single(Geometry::Mesh(
            Mesh::new(positions, vec![count], (0..count).collect()).unwrap(),
        ));
        assert_eq!(
            (set.open_edge_count(), set.shapes()[0].corners.len()),
            (count as usize, count as usize)
        );
    }
}
