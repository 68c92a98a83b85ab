//! Measures, against what geometry says they are.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DVec3, DVec4};
use patchlight_patches::{CurveForm, Element, PatchSet, SurfaceForm};
use patchlight_scene::brep::{Brep, Curve, Edge, Face, Loop, Surface};
use patchlight_scene::{Geometry, Instance, Mesh, NodeId, Object, Scene};
use patchlight_spline::{BSpline, BSplineSurface, Knots};

#[track_caller]
fn assert_close(found: f64, wanted: f64, share: f64) {
    assert!((found - wanted).abs() <= share * wanted.abs().max(1.0), "{found}, not {wanted}");
}

fn askew() -> DAffine3 {
    DAffine3::from_translation(DVec3::new(5.0, -3.0, 2.0))
        * DAffine3::from_axis_angle(DVec3::new(0.6, 0.0, 0.8), 1.0)
}

fn placed(geometry: Geometry, transforms: &[DAffine3]) -> (Scene, PatchSet) {
    let mut scene = Scene::from_objects(vec![Object::new("", geometry)]);
    scene.instances = transforms.iter().map(|&transform| Instance::new(0, transform)).collect();
    let set = PatchSet::new(&scene);
    (scene, set)
}

fn revolved(profile: &BSpline<DVec4>) -> Geometry {
    Geometry::Surface(BSplineSurface::revolution(profile, DVec3::ZERO, DVec3::Z, TAU).unwrap())
}

fn polyline(points: &[(f64, f64)]) -> BSpline<DVec4> {
    let points: Vec<_> = points.iter().map(|&(x, z)| DVec4::new(x, 0.0, z, 1.0)).collect();
    BSpline::new(Knots::clamped(1, points.len()).unwrap(), points).unwrap()
}

fn ball() -> Geometry {
    revolved(
        &BSpline::arc(DVec3::ZERO, DVec3::X * 2.0, DVec3::Z * 2.0, [-PI / 2.0, PI / 2.0]).unwrap(),
    )
}

/// Of radius 3, from z = 0 to 4.
fn can() -> Geometry {
    let mut brep = Brep::default();
    for (k, z) in [(0, 0.0), (1, 4.0)] {
        brep.vertices.push(DVec3::new(3.0, 0.0, z));
        let rim = Curve::Ellipse { center: DVec3::Z * z, axes: [DVec3::X * 3.0, DVec3::Y * 3.0] };
        brep.edges.push(Edge::new(rim, [k, k]));
        let lid = Surface::Plane(DAffine3::from_translation(DVec3::Z * z));
        brep.faces.push_mut(Face::new(lid, vec![Loop::Edges(vec![(k, k == 0)])])).reversed = k == 0;
    }
    let rims = vec![Loop::Edges(vec![(0, false)]), Loop::Edges(vec![(1, true)])];
    brep.faces.push(Face::new(Surface::cylinder(DAffine3::IDENTITY, 3.0), rims));
    Geometry::Brep(brep)
}

fn cube() -> Geometry {
    let corners = patchlight_scene::Aabb { min: DVec3::ZERO, max: DVec3::ONE }.corners().into();
    let faces = vec![0, 2, 3, 1, 4, 5, 7, 6, 0, 1, 5, 4, 2, 6, 7, 3, 0, 4, 6, 2, 1, 3, 7, 5];
    Geometry::Mesh(Mesh::new(corners, vec![4; 6], faces).unwrap())
}

#[test]
fn area_volume_and_centroid_are_exact_under_any_transform() {
    let mirrored = askew() * DAffine3::from_scale(DVec3::new(-2.0, 2.0, 2.0));
    let mass = placed(ball(), &[askew(), mirrored]).1.mass_properties();
    assert_close(mass.area, 5.0 * 16.0 * PI, 1e-9);
    assert_close(mass.volume.unwrap(), 9.0 * 32.0 / 3.0 * PI, 1e-9);
    assert!(mass.centroid.distance(askew().translation) < 1e-9);
    assert_close((mass.bounds.max - mass.bounds.min).max_element(), 8.0, 1e-6);

    let (_, set) = placed(cube(), &[DAffine3::from_scale(DVec3::new(1.0, 2.0, -3.0)), askew()]);
    let brick = set.mass_properties_of([NodeId::Instance(0)]);
    assert_close(brick.area + brick.volume.unwrap(), 22.0 + 6.0, 1e-12);
    assert!(brick.centroid.distance(DVec3::new(0.5, 1.0, -1.5)) < 1e-12);

    let cone =
        placed(revolved(&polyline(&[(0.0, 0.0), (3.0, 0.0), (0.0, 4.0)])), &[DAffine3::IDENTITY]).1;
    assert_close(cone.mass_properties().centroid.z, 1.0, 1e-9);
    let tube =
        placed(revolved(&polyline(&[(1.0, 0.0), (1.0, 2.0)])), &[askew()]).1.mass_properties();
    assert_eq!(tube.volume, None);
}

#[test]
fn splines_that_are_quadrics_are_recognised() {
    let form = |geometry| {
        let (scene, set) = placed(geometry, &[askew()]);
        let hit = set.nearest(DVec3::splat(9.0)).unwrap();
        set.measure_face(&scene, hit.node, hit.face).unwrap().form
    };
    let is_axis = |axis: DVec3| axis.cross(askew().matrix3.z_axis).length() < 1e-9;
    let line = |ends: [(f64, f64); 2]| form(revolved(&polyline(&ends)));
    assert!(
        matches!(form(ball()), SurfaceForm::Sphere { radius, .. } if (radius - 2.0).abs() < 1e-9)
    );
    assert!(
        matches!(line([(1.0, 1.0), (2.0, 1.0)]), SurfaceForm::Plane { normal, .. } if is_axis(normal))
    );
    assert!(
        matches!(line([(17.5, 0.0), (17.5, 9.0)]), SurfaceForm::Cylinder { radius, axis, .. } if (radius - 17.5).abs() < 1e-9 && is_axis(axis))
    );
    assert!(
        matches!(line([(1.0, 0.0), (2.0, 1.0)]), SurfaceForm::Cone { half_angle, axis, .. } if (half_angle - PI / 4.0).abs() < 1e-9 && is_axis(axis))
    );
    let barrel =
        BSpline::conic(DVec3::X, DVec3::new(1.001, 0.0, 1.0), DVec3::new(1.0, 0.0, 2.0), 1.0);
    assert_eq!(form(revolved(&barrel.unwrap())), SurfaceForm::Spline);
}

#[test]
fn a_trimmed_cylinder_and_its_rim_are_exact() {
    let (scene, set) = placed(can(), &[askew()]);
    let hit = set.nearest(askew().transform_point3(DVec3::new(2.0, 2.5, 3.9))).unwrap();
    let wall = set.measure_face(&scene, hit.node, hit.face).unwrap();
    assert_close(wall.area, 24.0 * PI, 1e-7);
    assert!(
        matches!(wall.form, SurfaceForm::Cylinder { radius, .. } if (radius - 3.0).abs() < 1e-12)
    );
    let edge = set.edge_near(&hit, 0.2).unwrap().0;
    let rim = set.measure_edge(hit.node, edge).unwrap();
    assert_close(rim.length, 6.0 * PI, 1e-12);
    assert!(matches!(rim.form, CurveForm::Circle { .. }));
    let centre = askew().transform_point3(DVec3::Z * 4.0);
    assert!(rim.landmarks().map(|point| point.distance(centre) < 1e-12).eq([true]));

    let sketch = set.sketch(hit.into(), 1e-3);
    let area: f64 =
        sketch.triangles.iter().map(|&[a, b, c]| 0.5 * (b - a).cross(c - a).length()).sum();
    assert_close(area, wall.area, 1e-3);
    assert_close(sketch.lines.iter().map(|[a, b]| a.distance(*b)).sum(), 2.0 * rim.length, 1e-3);
}

#[test]
fn distances_centres_and_angles_are_exact() {
    let beside = askew()
        * DAffine3::from_translation(DVec3::new(6.0, 8.0, 5.0))
        * DAffine3::from_rotation_z(0.3);
    let (scene, set) = placed(can(), &[askew(), beside]);
    let at = |x, y, z| set.nearest(askew().transform_point3(DVec3::new(x, y, z))).unwrap();
    let (wall, lid, floor, other_wall) =
        (at(0.0, -3.1, 2.0), at(0.0, 0.0, 4.1), at(0.0, 0.0, -0.1), at(6.0, 11.1, 7.0));
    let relation = |a: Element, b: Element| set.relation(&scene, [a, b]).unwrap();
    let walls = relation(wall.into(), other_wall.into());
    assert_close(walls.distance, 17.0_f64.sqrt(), 1e-6);
    assert_close(walls.centers.map(|[a, b]| a.distance(b)).unwrap(), 10.0, 1e-12);
    let ends = relation(lid.into(), floor.into());
    assert_close(ends.distance, 4.0, 1e-9);
    assert_eq!((ends.angle_deg, ends.centers), (Some(0.0), None));
    let corner = relation(lid.into(), wall.into());
    assert_close(corner.distance + corner.angle_deg.unwrap(), 90.0, 1e-7);
    let point = Element::Point(askew().transform_point3(DVec3::new(-3.0, 4.0, 1.0)));
    assert_close(relation(point, wall.into()).distance, 2.0, 1e-9);
}

#[test]
fn a_straight_edge_has_ends_and_a_middle() {
    let (scene, set) = placed(cube(), &[DAffine3::IDENTITY]);
    let edge = |point: DVec3| set.edge_near(&set.nearest(point).unwrap(), 0.1).unwrap().0;
    let (node, near, far) =
        (NodeId::Instance(0), edge(DVec3::new(0.3, 0.02, 1.1)), edge(DVec3::new(1.1, 0.98, 0.4)));
    let measure = set.measure_edge(node, near).unwrap();
    assert!(matches!(measure.form, CurveForm::Line { .. }) && measure.landmarks().count() == 3);
    assert!(measure.middle.unwrap().distance(DVec3::new(0.5, 0.0, 1.0)) < 1e-9);
    let skew = set.relation(&scene, [near, far].map(|edge| Element::Edge(node, edge))).unwrap();
    assert_close(skew.distance + skew.angle_deg.unwrap(), 91.0, 1e-9);
}

#[test]
fn a_clipped_ray_hits_the_cap_of_the_solid_that_it_enters() {
    let (_, set) = placed(
        can(),
        &[DAffine3::IDENTITY, DAffine3::from_translation(DVec3::new(0.0, 10.0, 0.0))],
    );
    let pick = |offset: f64| {
        set.pick_clipped(
            DVec3::new(0.0, -9.0, 1.0),
            DVec3::Y,
            &[DVec4::new(0.0, -1.0, 0.0, offset)],
            |_, _| true,
        )
    };
    let found = |offset| pick(offset).map(|hit| (hit.instance, hit.cap, hit.point.y.round()));
    assert_eq!(
        [found(1.0), found(5.0), found(9.0), found(14.0)],
        [Some((0, Some(0), 1.0)), Some((1, None, 7.0)), Some((1, Some(0), 9.0)), None]
    );
}
