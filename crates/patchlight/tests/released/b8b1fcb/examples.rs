//! The examples of that release's reference.

#[test]
fn formats_lib_0() -> Result<(), Box<dyn std::error::Error>> {
    use std::path::Path;

    let text = "2\n1 1\n0 0 0\n0 1 0\n1 0 0\n1 1 1\n";
    let loaded = patchlight_formats::parse(Path::new("saddle.bpt"), text.as_bytes())?;
    assert_eq!(loaded.scene.shapes[0].objects.len(), 1);
    assert_eq!(
        loaded.warnings[0].to_string(),
        "saddle.bpt:1:1: the file announces 2 patches but holds 1"
    );
    Ok(())
}

#[test]
fn patches_lib_0() -> Result<(), Box<dyn std::error::Error>> {
    use patchlight_patches::PatchSet;
    use patchlight_scene::{Geometry, Mesh, Object, Scene};
    use patchlight_spline::glam::DVec3;

    let corners = vec![DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z];
    let tetrahedron = Mesh::from_triangles(corners, vec![0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3])?;
    let scene = Scene::from_objects(vec![Object::new("tip", Geometry::Mesh(tetrahedron))]);

    let set = PatchSet::new(&scene);
    assert_eq!((set.patch_count(), set.open_edge_count()), (4, 0));
    let hit = set.pick(DVec3::new(0.25, 0.25, 2.0), DVec3::NEG_Z);
    assert!(hit.is_some_and(|hit| (hit.point.z - 0.5).abs() < 1e-9));
    Ok(())
}

#[test]
fn render_lib_0() -> Result<(), Box<dyn std::error::Error>> {
    use std::sync::Arc;

    use glam::{DVec3, DVec4, UVec2};
    use patchlight_patches::PatchSet;
    use patchlight_render::{Model, Renderer, Style, View, device_descriptor};
    use patchlight_scene::{BezierPatch, Camera, Geometry, Object, Scene};
    use patchlight_spline::TensorPatch;

    let corners = [(0., 0., 0.), (0., 1., 1.), (1., 0., 1.), (1., 1., 0.)];
    let saddle = TensorPatch::new([1, 1], corners.map(|(x, y, z)| DVec4::new(x, y, z, 1.)))?;
    let geometry = Geometry::Patches(vec![BezierPatch::Tensor(saddle)]);
    let scene = Arc::new(Scene::from_objects(vec![Object::new("saddle", geometry)]));
    let patches = Arc::new(PatchSet::new(&scene));

    let adapter =
        pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&device_descriptor(&adapter)))?;
    let mut renderer = Renderer::new(&device, &queue, wgpu::TextureFormat::Rgba8Unorm);
    renderer.set_model(Model::new(&device, &queue, scene, patches)?);

    let camera = Camera::new(DVec3::new(3., -2., 2.), DVec3::splat(0.5), DVec3::Z);
    let picture = renderer.picture(&View::new(camera, UVec2::new(320, 240)), &Style::default())?;
    assert!(picture.stats.triangles > 2);
    Ok(())
}

#[test]
fn scene_brep_0() -> Result<(), Box<dyn std::error::Error>> {
    use glam::{DAffine3, DVec3};
    use patchlight_scene::brep::{Brep, Curve, Face, Loop, Segment, Surface};

    // A square washer.
    let hole = Curve::Ellipse { center: DVec3::ZERO, axes: [DVec3::X, DVec3::Y] };
    let loops = vec![
        Loop::rectangle([-2.0, 2.0], [-2.0, 2.0]),
        Loop::Domain(vec![Segment::new(hole, [0.0, std::f64::consts::TAU])]),
    ];
    let mut washer = Brep::default();
    washer.faces.push(Face::new(Surface::Plane(DAffine3::IDENTITY), loops));
    Ok(())
}

#[test]
fn scene_lib_0() -> Result<(), Box<dyn std::error::Error>> {
    use patchlight_scene::{BezierPatch, Geometry, Instance, Object, Scene};
    use patchlight_spline::glam::{DAffine3, DVec3};
    use patchlight_spline::{TensorPatch, weighted};

    let corners = [DVec3::ZERO, DVec3::Y, DVec3::X, DVec3::ONE].map(|p| weighted(p, 1.0));
    let saddle = BezierPatch::Tensor(TensorPatch::new([1, 1], corners.to_vec())?);
    let mut scene =
        Scene::from_objects(vec![Object::new("saddle", Geometry::Patches(vec![saddle]))]);

    // A mirror image, which shares the control points.
    scene.instances.push(Instance::new(0, DAffine3::from_scale(DVec3::new(-1.0, 1.0, 1.0))));
    assert_eq!(scene.shapes[0].objects[0].geometry.net().segments.len(), 4);
    Ok(())
}

#[test]
fn scene_subdivide_0() -> Result<(), Box<dyn std::error::Error>> {
    use glam::DVec3;
    use patchlight_scene::{Mesh, Smoothing};

    let triangle = Mesh::from_triangles(vec![DVec3::X, DVec3::Y, DVec3::Z], vec![0, 1, 2])?;
    assert_eq!(triangle.with_smoothing(Smoothing::Loop).refined(2)?.face_count(), 16);
    Ok(())
}

#[test]
fn spline_basis_0() -> Result<(), Box<dyn std::error::Error>> {
    let basis = patchlight_spline::Knots::uniform(2, 4)?.basis(0.5);
    assert_eq!((basis.first(), basis.values()), (1, &[0.5, 0.5, 0.0][..]));
    Ok(())
}

#[test]
fn spline_beta_0() -> Result<(), Box<dyn std::error::Error>> {
    use patchlight_spline::{BetaBasis, BetaShape, BetaSpline, glam::dvec2};

    let square = vec![dvec2(1.0, 1.0), dvec2(-1.0, 1.0), dvec2(-1.0, -1.0), dvec2(1.0, -1.0)];
    let round = BetaSpline::new(BetaBasis::uniform(3, true, 4, BetaShape::NEUTRAL)?, square)?;
    let taut = round.with_basis(BetaBasis::uniform(3, true, 4, BetaShape::new(1.0, 50.0)?)?)?;
    assert!(taut.to_bspline().eval(0.0).length() > round.to_bspline().eval(0.0).length());
    Ok(())
}

#[test]
fn spline_conic_0() -> Result<(), Box<dyn std::error::Error>> {
    use patchlight_spline::{BSpline, glam::DVec3, project};

    let arc = BSpline::arc(DVec3::ZERO, 2.0 * DVec3::X, 2.0 * DVec3::Y, [0.0, 4.0])?;
    assert!((project(arc.eval(0.3)).length() - 2.0).abs() < 1e-14);
    Ok(())
}

#[test]
fn spline_edit_0() -> Result<(), Box<dyn std::error::Error>> {
    use patchlight_spline::{BSpline, Knots};

    let flat = BSpline::new(Knots::clamped(3, 8)?, vec![0.0; 8])?;
    assert!((flat.dragged(0.4, 2.0)?.eval(0.4) - 2.0).abs() < 1e-14);
    Ok(())
}

#[test]
fn spline_edit_1() -> Result<(), Box<dyn std::error::Error>> {
    use patchlight_spline::{BSpline, Knots, MultipleKnot};

    let curve = BSpline::new(Knots::clamped(3, 4)?, vec![0.0, 4.0, 8.0, 2.0])?;
    let (finer, knot) = curve.inserted_on_leg(1, 0.25, MultipleKnot::Avoid)?;
    assert_eq!((finer.points()[2], knot), (5.0, 0.25));
    Ok(())
}

#[test]
fn spline_interpolate_0() -> Result<(), Box<dyn std::error::Error>> {
    use patchlight_spline::BSpline;

    let curve = BSpline::cardinal(&[0.0, 1.0, 4.0, 9.0], 0.0, false)?;
    assert!((curve.eval(1.5) - 2.25).abs() < 1e-14);
    Ok(())
}

#[test]
fn spline_jet_0() -> Result<(), Box<dyn std::error::Error>> {
    use patchlight_spline::{BSpline, glam::DVec3};

    let circle = BSpline::ellipse(DVec3::ZERO, 2.0 * DVec3::X, 2.0 * DVec3::Y)?;
    assert!(circle.jet(0.1).curvature().is_some_and(|k| (k - 0.5).abs() < 1e-12));
    Ok(())
}

#[test]
fn spline_lib_0() -> Result<(), Box<dyn std::error::Error>> {
    use patchlight_spline::{BSpline, Knots, glam::DVec3, project, weighted};

    // An exact quarter circle.
    let points = vec![
        weighted(DVec3::X, 1.0),
        weighted(DVec3::X + DVec3::Y, 0.5_f64.sqrt()),
        weighted(DVec3::Y, 1.0),
    ];
    let arc = BSpline::new(Knots::clamped(2, 3)?, points)?;
    for piece in arc.refined(&[0.5])?.to_beziers() {
        assert!((project(piece.eval(0.3)).length() - 1.0).abs() < 1e-15);
    }
    Ok(())
}

#[test]
fn spline_query_0() -> Result<(), Box<dyn std::error::Error>> {
    use patchlight_spline::{TensorPatch, glam::DVec3, query};

    // The saddle z = xy meets the plane z = 1/4 in a hyperbola.
    let saddle = TensorPatch::new([1, 1], [DVec3::ZERO, DVec3::Y, DVec3::X, DVec3::ONE])?;
    let curves = query::section(&saddle, DVec3::Z, 0.25, 1e-6)?;
    assert_eq!(curves.len(), 1);
    assert!(curves[0].points().iter().all(|p| (p.x * p.y - 0.25).abs() < 1e-6));

    let hit = query::ray_surface(&saddle, DVec3::new(0.5, 0.5, 1.0), -DVec3::Z, 1e-9)?;
    assert!(hit.is_some_and(|hit| (hit.distance - 0.75).abs() < 1e-8));
    Ok(())
}

#[test]
fn spline_query_closest_0() -> Result<(), Box<dyn std::error::Error>> {
    use patchlight_spline::{Bezier, glam::DVec3, query};

    let line = Bezier::new([DVec3::ZERO, DVec3::X])?;
    let found = query::closest_on_curve(&line, DVec3::new(0.3, 2.0, 0.0), 1e-9)?;
    assert!((found.distance - 2.0).abs() < 1e-9);
    Ok(())
}

#[test]
fn spline_query_curves_0() -> Result<(), Box<dyn std::error::Error>> {
    use patchlight_spline::{Bezier, glam::dvec2, query};

    let arch = Bezier::new([dvec2(0.0, 0.0), dvec2(1.0, 2.0), dvec2(2.0, 0.0)])?;
    let line = Bezier::new([dvec2(0.0, 0.75), dvec2(2.0, 0.75)])?;
    let crossings = query::curve_curve(&arch, &line, 1e-9)?;
    assert_eq!(crossings.len(), 2);
    assert!((crossings[0].point.x - 0.5).abs() < 1e-8);
    Ok(())
}

#[test]
fn spline_query_function_0() -> Result<(), Box<dyn std::error::Error>> {
    use patchlight_spline::{Bezier, query};

    let zeros = query::zeros(&Bezier::new([-1.0, 2.0])?, 1e-9)?;
    assert!((zeros[0][0] - 1.0 / 3.0).abs() < 1e-9);
    Ok(())
}

#[test]
fn spline_query_surfaces_0() -> Result<(), Box<dyn std::error::Error>> {
    use patchlight_spline::{TensorPatch, glam::DVec3, query};

    let saddle = TensorPatch::new([1, 1], [DVec3::ZERO, DVec3::Y, DVec3::X, DVec3::ONE])?;
    let mirrored = saddle.map(|p| p.with_z(0.5 - p.z));
    assert_eq!(query::surface_surface(&saddle, &mirrored, 1e-4)?.len(), 1);
    Ok(())
}

#[test]
fn spline_sweep_0() -> Result<(), Box<dyn std::error::Error>> {
    use patchlight_spline::{BSpline, BSplineSurface, glam::DVec3, project};
    use std::f64::consts::{FRAC_PI_2, TAU};

    let meridian = BSpline::arc(DVec3::ZERO, DVec3::X, DVec3::Z, [-FRAC_PI_2, FRAC_PI_2])?;
    let sphere = BSplineSurface::revolution(&meridian, DVec3::ZERO, DVec3::Z, TAU)?;
    assert!((project(sphere.eval(0.3, 0.6)).length() - 1.0).abs() < 1e-14);
    Ok(())
}
