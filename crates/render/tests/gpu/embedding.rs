//! A sphere and an application's own square that cuts through it, against rays cast in f64.

use glam::dcamera::rh::proj::directx::{
    frustum, orthographic, perspective, perspective_infinite, perspective_infinite_reverse,
};
use glam::dcamera::{lh, rh::view::look_at_mat4};
use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, UVec2};
use patchlight_render::{Accuracy, Error, ProjectionError, Style, Target, TargetError, View};
use patchlight_scene::{Camera, Scene};
use patchlight_testkit::sphere;
use wgpu::TextureFormat::{Depth24PlusStencil8, Depth32Float, R32Float};
use wgpu::{CompareFunction, TextureUsages};

use crate::accuracy::all_probes;
use crate::host::{Host, PAPER, SIZE_PX, texture};
use crate::support::{BACKGROUND, FORMAT, colors, normals_style, renderer, triangles};

const EYE: DVec3 = DVec3::new(2.0, -4.0, 4.0);
const ASPECT: f64 = 1.2;
/// From the square's centre, which is the sphere's, to the middles of two sides.
const SQUARE: [DVec3; 2] = [DVec3::new(1.3, 0.0, 0.3), DVec3::new(0.0, 1.3, 0.0)];
/// No unit normal is drawn in these colours.
const INKS: [[u8; 3]; 2] = [[255, 0, 255], [0, 255, 255]];

#[derive(Clone, Copy, Debug)]
enum Seen {
    Nothing,
    Square,
    /// With the normal that faces the eye.
    Sphere(DVec3),
}

#[derive(Clone, Copy, Debug)]
struct Setup {
    clip_from_view: DMat4,
    is_reversed: bool,
    /// Where the sphere is.
    center: DVec3,
}

fn standard(clip_from_view: DMat4) -> Setup {
    Setup { clip_from_view, is_reversed: false, center: DVec3::ZERO }
}

fn reversed(clip_from_view: DMat4) -> Setup {
    let flip = DMat4::from_translation(DVec3::Z) * DMat4::from_scale(DVec3::new(1.0, 1.0, -1.0));
    Setup { is_reversed: true, ..standard(flip * clip_from_view) }
}

/// The sphere lies well off the line of sight, and the pixels are not square.
fn off_centre() -> DMat4 {
    frustum(0.1, 0.7, -0.65, -0.05, 1.0, 50.0)
        * DMat4::from_rotation_x(-0.32)
        * DMat4::from_rotation_y(-0.36)
}

/// By more than shading at another point of a pixel explains.
fn differ(a: [u8; 3], b: [u8; 3]) -> bool {
    a.iter().zip(b).any(|(a, b)| a.abs_diff(b) > 8)
}

/// All of the picture, at one depth value.
fn sky(depth: f64) -> [DVec4; 4] {
    [(-1.0, -1.0), (1.0, -1.0), (-1.0, 1.0), (1.0, 1.0)].map(|(x, y)| DVec4::new(x, y, depth, 1.0))
}

fn looking() -> DMat4 {
    look_at_mat4(EYE, DVec3::ZERO, DVec3::Z)
}

impl Setup {
    fn view(&self) -> View {
        let view_from_world = looking() * DMat4::from_translation(-self.center);
        View::from_matrices(view_from_world, self.clip_from_view, SIZE_PX).unwrap()
    }

    fn scene(&self) -> Scene {
        let mut scene = sphere();
        scene.instances[0].transform.translation = self.center;
        scene
    }

    fn cast(&self, at_px: DVec2, has_square: bool) -> Seen {
        let clip_from_world = self.clip_from_view * looking();
        let ndc = (2.0 * at_px / SIZE_PX.as_dvec2() - 1.0) * DVec2::new(1.0, -1.0);
        let depths = if self.is_reversed { [1.0, 0.5] } else { [0.0, 0.5] };
        let [start, later] =
            depths.map(|z| clip_from_world.inverse().project_point3(ndc.extend(z)));
        let ray = (later - start).normalize();
        let root = (start.dot(ray).powi(2) - start.length_squared() + 1.0).sqrt();
        let on_sphere = [-1.0, 1.0].map(|side| {
            let t = side * root - start.dot(ray);
            (t, Seen::Sphere(-side * (start + t * ray)))
        });
        let [u, v, t] = (DMat3::from_cols(SQUARE[0], SQUARE[1], -ray).inverse() * start).into();
        let on_square = (has_square && u.abs().max(v.abs()) < 1.0).then_some((t, Seen::Square));
        let is_unclipped = |&(t, _): &(f64, Seen)| {
            t > 0.0 && (0.0..=1.0).contains(&clip_from_world.project_point3(start + t * ray).z)
        };
        let hits = on_sphere.into_iter().chain(on_square).filter(is_unclipped);
        hits.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(Seen::Nothing, |hit| hit.1)
    }

    /// Every pixel must show what a ray does, unless that changes within `margin_px` of its centre.
    fn check(&self, pixels: &[[u8; 3]], (paper, ink): ([u8; 3], Option<[u8; 3]>), margin_px: f64) {
        let mut counts = [0; 3];
        for (&color, k) in pixels.iter().zip(0..) {
            let at = UVec2::new(k % SIZE_PX.x, k / SIZE_PX.x).as_dvec2() + 0.5;
            let seen = self.cast(at, ink.is_some());
            let is_same = |step: i32| {
                let offset =
                    margin_px * DVec2::from_angle(f64::from(step) * std::f64::consts::TAU / 12.0);
                match (seen, self.cast(at + offset, ink.is_some())) {
                    (Seen::Sphere(a), Seen::Sphere(b)) => a.distance(b) < 0.2,
                    pair => matches!(
                        pair,
                        (Seen::Nothing, Seen::Nothing) | (Seen::Square, Seen::Square)
                    ),
                }
            };
            // With four bits below the pixel, as on SwiftShader, the depth of a triangle that is seen
            // edge-on is far off at some samples. So the sphere's outline counts even where it is hidden.
            let is_on_sphere = |at| matches!(self.cast(at, false), Seen::Sphere(_));
            let crosses_outline = |step: DVec2| {
                is_on_sphere(at + margin_px * step) != is_on_sphere(at - margin_px * step)
            };
            if (0..12).all(is_same) && !DVec2::AXES.into_iter().any(crosses_outline) {
                let normal = DVec3::from(color.map(f64::from)) / 127.5 - 1.0;
                let (kind, is_right) = match seen {
                    Seen::Nothing => (0, color == paper),
                    Seen::Square => (1, Some(color) == ink),
                    Seen::Sphere(truth) => (2, normal.distance(truth) < 0.15),
                };
                assert!(is_right, "{color:?} at {at} in place of {seen:?}, with {self:?}");
                counts[kind] += 1;
            }
        }
        assert!(
            counts[0] > 500 && (counts[1] > 500) == ink.is_some() && counts[2] > 500,
            "{counts:?}"
        );
    }

    /// Draws the two in either order.
    fn check_occlusion(&self, samples: u32, format: wgpu::TextureFormat) {
        let (far, nearer) = if self.is_reversed {
            (0.0, CompareFunction::Greater)
        } else {
            (1.0, CompareFunction::Less)
        };
        let corners = [(-1.0, -1.0), (1.0, -1.0), (-1.0, 1.0), (1.0, 1.0)].map(|(u, v)| {
            self.clip_from_view * looking() * (u * SQUARE[0] + v * SQUARE[1]).extend(1.0)
        });
        let (mut renderer, view, style) = (renderer(&self.scene()), self.view(), normals_style());
        let [before, after] = [(); 2].map(|()| Host::new(samples, format, far));

        before.draw(corners, INKS[0], nearer);
        assert!(renderer.draw_over_and_wait(&view, &style, before.target()).unwrap().complete);
        renderer.draw_over(&view, &style, after.target()).unwrap();
        after.draw(corners, INKS[0], nearer);
        let margin_px = if samples == 1 { 0.6 } else { 1.0 };
        let pictures = [&before, &after].map(Host::pixels);
        pictures.iter().for_each(|pixels| self.check(pixels, (PAPER, Some(INKS[0])), margin_px));
        // Depths that were shared by the pixel, and not by the sample, would differ all along the outlines.

        let unlike = pictures[0].iter().zip(&pictures[1]).filter(|(a, b)| differ(**a, **b)).count();
        assert!(unlike < 8, "the order changes {unlike} pixels, with {self:?}");

        // The application's own depths are still there to the last bit, and so are those that it cleared to.
        before.draw(corners, INKS[1], CompareFunction::Equal);
        before.draw(sky(far.into()), BACKGROUND, CompareFunction::Equal);
        self.check(&before.pixels(), (BACKGROUND, Some(INKS[1])), margin_px);
    }
}

#[test]
fn surfaces_and_a_hosts_geometry_hide_each_other_in_perspective() {
    let finite = perspective(0.6, ASPECT, 0.1, 100.0);
    let infinite =
        Setup { is_reversed: true, ..standard(perspective_infinite_reverse(0.6, ASPECT, 0.1)) };
    for setup in [
        standard(finite),
        reversed(finite),
        infinite,
        standard(perspective_infinite(0.6, ASPECT, 0.1)),
        standard(off_centre()),
    ] {
        setup.check_occlusion(1, Depth32Float);
        setup.check_occlusion(4, Depth32Float);
    }
    standard(finite).check_occlusion(4, Depth24PlusStencil8);
}

#[test]
fn surfaces_and_a_hosts_geometry_hide_each_other_in_parallel() {
    let matrix = orthographic(-1.5, 2.5, -2.0, 1.2, -20.0, 50.0);
    for samples in [1, 4] {
        standard(matrix).check_occlusion(samples, Depth32Float);
        reversed(matrix).check_occlusion(samples, Depth32Float);
    }
}

#[test]
fn matrices_stay_precise_far_from_the_origin() {
    for matrix in [off_centre(), orthographic(-2.0, 2.0, -1.8, 1.8, 1.0, 20.0)] {
        Setup { center: DVec3::new(4e7, -3e7, 1e6), ..reversed(matrix) }
            .check_occlusion(1, Depth32Float);
    }
}

#[test]
fn a_hosts_near_plane_opens_a_solid_and_its_far_plane_cuts_it() {
    for (near, far) in [(5.2, 9.0), (1.0, 5.6), (5.2, 6.8)] {
        for matrix in
            [perspective(0.6, ASPECT, near, far), orthographic(-2.0, 2.0, -1.8, 1.8, near, far)]
        {
            let setup = standard(matrix);
            // A plane meets the sphere at a shallow angle, which magnifies the error along it.
            let mut view = setup.view();
            view.error_px = 0.1;
            let mut renderer = renderer(&setup.scene());
            let picture = renderer.picture(&view, &normals_style()).unwrap();
            setup.check(&Vec::from_iter(colors(&picture)), (BACKGROUND, None), 0.6);
            let host = Host::new(1, Depth32Float, 1.0);
            renderer.draw_over_and_wait(&view, &normals_style(), host.target()).unwrap();
            setup.check(&host.pixels(), (PAPER, None), 0.6);
        }
    }
}

#[test]
fn without_a_depth_buffer_the_model_covers_what_is_there() {
    let (setup, host) = (standard(off_centre()), Host::new(4, Depth32Float, 0.0));
    let mut renderer = renderer(&sphere());
    renderer.draw_over_and_wait(&setup.view(), &normals_style(), Target::new(&host.color)).unwrap();
    setup.check(&host.pixels(), (PAPER, None), 1.0);
}

#[test]
fn an_off_centre_tile_is_a_part_of_the_cameras_picture_in_any_style() {
    let camera = Camera::new(EYE, DVec3::ZERO, DVec3::Z);
    let half = (0.5 * camera.fov_deg).to_radians().tan();
    let top_left = standard(frustum(-ASPECT * half, 0.0, 0.0, half, 1.0, 50.0)).view();
    let mut style = Style::default();
    (style.nets, style.grid, style.shadows, style.joints) = (true, true, true, true);
    style.clip_plane = Some(DVec4::new(0.0, 0.0, 1.0, -0.8));
    let mut renderer = renderer(&sphere());
    let whole = renderer.picture(&View::new(camera, 2 * SIZE_PX), &style).unwrap();
    let (whole, width) = (Vec::from_iter(colors(&whole)), SIZE_PX.x as usize);
    let part = whole.chunks(2 * width).flat_map(|row| &row[..width]);
    let host = Host::new(1, Depth32Float, 1.0);
    host.draw(sky(1.0), whole[0], CompareFunction::Equal);
    renderer.draw_over_and_wait(&top_left, &style, host.target()).unwrap();
    let pixels = host.pixels();
    let unlike = pixels.iter().zip(part).filter(|(a, b)| differ(**a, **b)).count();
    let drawn = pixels.iter().filter(|color| differ(**color, whole[0])).count();
    assert!(drawn > 5000 && unlike < drawn / 100, "{unlike} of {drawn}");
}

#[test]
fn the_error_is_half_of_a_pixels_shorter_side() {
    let clip_from_view = DMat4::from_scale(DVec3::new(1.0, 0.2, 1.0)) * off_centre();
    let mesh = triangles(&sphere(), Accuracy::View(standard(clip_from_view).view()));
    let error_px = |p: DVec3| {
        let depth = (clip_from_view * looking() * p.extend(1.0)).w;
        (p.length() - 1.0).abs() / (depth * 0.6 / f64::from(SIZE_PX.x))
    };
    let worst = all_probes(&mesh).into_iter().map(error_px).fold(0.0, f64::max);
    assert!((0.15..=0.5).contains(&worst), "{worst}");
}

#[test]
fn matrices_that_no_camera_has_are_refused() {
    use ProjectionError::{Degenerate, Mirrored, Oblique};
    let fault = |view, clip| match View::from_matrices(view, clip, SIZE_PX) {
        Err(Error::Projection(fault)) => Some(fault),
        _ => None,
    };
    let mirror = DMat4::from_scale(DVec3::new(1.0, -1.0, 1.0));
    for matrix in
        [perspective(0.6, ASPECT, 0.1, 100.0), orthographic(-2.0, 2.0, -1.8, 1.8, 1.0, 9.0)]
    {
        let [mut sheared, mut tilted] = [matrix; 2];
        sheared.y_axis.x = 0.1;
        tilted.x_axis.z = 0.1;
        let [view, clip] = [looking(), matrix].map(|matrix| matrix.as_mat4().as_dmat4());
        assert_eq!(fault(view, clip), None);
        assert_eq!(fault(looking(), mirror * matrix), Some(Mirrored));
        assert_eq!(fault(looking() * mirror, matrix), Some(Mirrored));
        assert_eq!(fault(looking(), sheared), Some(Oblique));
        assert_eq!(fault(looking(), tilted), Some(Oblique));
        assert_eq!(fault(DMat4::ZERO, matrix), Some(Degenerate));
        assert_eq!(fault(DMat4::NAN, matrix), Some(Degenerate));
    }
    let left_handed = lh::proj::directx::perspective(0.6, ASPECT, 0.1, 100.0);
    assert_eq!(
        fault(lh::view::look_at_mat4(EYE, DVec3::ZERO, DVec3::Z), left_handed),
        Some(Mirrored)
    );
    let mut no_near_plane = perspective(0.6, ASPECT, 0.1, 100.0);
    no_near_plane.w_axis.z = 0.0;
    assert_eq!(fault(DMat4::IDENTITY, no_near_plane), Some(Degenerate));
}

#[test]
fn unsuitable_textures_are_refused() {
    let mut renderer = renderer(&sphere());
    let mut fault =
        |view: &View, target: Target| match renderer.draw_over(view, &normals_style(), target) {
            Err(Error::Target(fault)) => Some(fault),
            _ => None,
        };
    let (view, host) = (standard(off_centre()).view(), Host::new(1, Depth32Float, 1.0));
    let readable = TextureUsages::TEXTURE_BINDING;
    for (depth, expected) in [
        (texture(Depth32Float, 4, readable), TargetError::Samples),
        (texture(FORMAT, 1, readable), TargetError::Format),
        (texture(Depth32Float, 1, TextureUsages::empty()), TargetError::Usage),
    ] {
        assert_eq!(fault(&view, host.target().with_depth(&depth)), Some(expected));
    }
    let floats = texture(R32Float, 1, readable).create_view(&Default::default());
    assert_eq!(fault(&view, Target::new(&floats)), Some(TargetError::Format));
    assert_eq!(
        fault(&View::new(view.camera, SIZE_PX), host.target()),
        Some(TargetError::NoProjection)
    );
    assert_eq!(fault(&View::new(view.camera, SIZE_PX / 2), host.target()), Some(TargetError::Size));
    assert!(host.pixels().iter().all(|&color| color == PAPER));
}
