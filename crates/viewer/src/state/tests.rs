use std::path::Path;
use std::sync::Arc;

use patchlight_patches::PatchSet;

use super::*;
use crate::orbit::Side;
use crate::projector::Projector;

/// The square ±2 at z = 0.
fn square() -> Document {
    let text = b"1\n1 1\n-2 -2 0\n2 -2 0\n-2 2 0\n2 2 0\n";
    let scene = patchlight_formats::parse(Path::new("square.bpt"), text).unwrap().scene;
    let patches = Arc::new(PatchSet::new(&scene));
    Document::new("", Arc::new(scene), patches)
}

/// Looking down at a point far below the square.
fn above_a_square() -> State {
    let mut state = State::new(Style::default(), 0.5, UVec2::new(800, 600));
    state.open(square());
    state.begin(FirstView::Exactly(Camera::new(DVec3::Z * 3.0, DVec3::Z * -5.0, DVec3::Y)));
    state.advance(GLIDE);
    state
}

#[test]
fn the_first_view_and_fit_keep_clear_of_the_panel_and_orbit_about_the_model() {
    let rect = egui::Rect::from_x_y_ranges(0.0..=800.0, 0.0..=600.0);
    let x_px =
        |view: View, point: DVec3| Projector::new(view.camera, rect).project(point).unwrap().x;
    let span_px = |state: &mut State| {
        state.advance(GLIDE);
        let corners = [(2.0, 2.0), (2.0, -2.0), (-2.0, 2.0), (-2.0, -2.0)];
        let all = corners.map(|(x, y)| x_px(state.view(), DVec3::new(x, y, 0.0)));
        [f32::min, f32::max].map(|end| all.into_iter().reduce(end).unwrap())
    };
    let fills = |[left, right]: [f32; 2]| left > 20.0 && right < 480.0 && right - left > 380.0;
    for orthographic in [false, true] {
        let mut camera = Camera::new(DVec3::new(3.0, -5.5, 3.0), DVec3::ZERO, DVec3::Z);
        camera.orthographic = orthographic;
        let mut state = State::new(Style::default(), 0.5, UVec2::new(800, 600));
        state.panel_px = 300.0;
        state.open(square());
        state.begin(FirstView::Exactly(camera));
        assert!(span_px(&mut state)[1] > 600.0);

        state.begin(FirstView::Near(camera));
        assert!(fills(span_px(&mut state)), "{:?}", span_px(&mut state));
        state.apply(Action::Look(Side::Right));
        state.advance(GLIDE);
        let places = [state.view(), state.view_without_panel()].map(|view| x_px(view, DVec3::ZERO));
        assert_eq!(places.map(f32::round), [250.0, 400.0]);

        state.open(square());
        state.begin(FirstView::Exactly(camera));
        state.apply(Action::Fit);
        assert!(fills(span_px(&mut state)), "{:?}", span_px(&mut state));
        state.panel_px = 0.0;
        state.apply(Action::Fit);
        let [left, right] = span_px(&mut state);
        assert!((left + right - 800.0).abs() < 1.0 && right > 700.0, "{left} to {right}");
    }
}

#[test]
fn zooming_nears_the_surface_without_passing_it_and_fit_comes_back() {
    let mut state = above_a_square();
    for step in 0..4 {
        state.move_cursor(DVec2::new(500.0 + f64::from(step), 200.0));
        state.zoom(10.0);
    }
    let eye = state.view().camera.eye;
    assert!((eye.z / 3e-4 - 1.0).abs() < 1e-4, "{eye}");
    assert!(eye.x > 0.3 && eye.y > 0.3);

    state.apply(Action::Fit);
    assert!(state.is_gliding() && state.view().camera.eye.distance(eye) < 1e-12);
    state.advance(GLIDE);
    assert!(!state.is_gliding() && state.view().camera.eye.z > 4.0);
}

#[test]
fn clicks_measure_and_centre_on_what_shows() {
    let mut state = above_a_square();
    state.move_cursor(DVec2::new(700.0, 300.0));
    let expected = DVec3::X * 3.0 * 20_f64.to_radians().tan();
    let probed = |state: &mut State| {
        state.apply(Action::Probe { toggles: false });
        state.probe.as_ref().map(|probe| probe.point.distance(expected) < 1e-8)
    };
    for (plane, found) in [([0., 0., 1., -1.], Some(true)), ([1., 0., 0., 0.], None)] {
        state.style.clip_plane = Some(plane.into());
        assert_eq!(probed(&mut state), found);
    }
    state.style.clip_plane = None;
    for (hidden, found) in [(Some(Part::whole(0)), None), (None, Some(true))] {
        state.assembly.hidden.replace(hidden);
        assert_eq!(probed(&mut state), found);
    }
    state.apply(Action::Center);
    state.advance(GLIDE);
    assert!(state.view().camera.target.distance(expected) < 1e-8);
}

#[test]
fn only_a_drag_moves_the_camera() {
    let mut state = above_a_square();
    let before = state.view();
    state.move_cursor(DVec2::new(400.0, 300.0));
    state.move_cursor(DVec2::new(100.0, 300.0));
    assert_eq!(state.view(), before);

    state.set_drag(Some(Drag::Pan));
    state.move_cursor(DVec2::new(400.0, 300.0));
    let half_height_at_the_square = 3.0 * 20_f64.to_radians().tan();
    assert!((state.view().camera.eye.x + half_height_at_the_square).abs() < 1e-8);
}

#[test]
fn toggles_flip_and_the_pixel_error_has_limits() {
    let mut state = above_a_square();
    for expected in [true, false] {
        for toggle in [Action::Wireframe, Action::Nets, Action::Orthographic, Action::Help] {
            state.apply(toggle);
        }
        let (style, camera) = (state.style, state.view().camera);
        assert_eq!([style.wireframe, style.nets, camera.orthographic, state.help], [expected; 4]);
    }
    for (action, limit) in [Action::LowerError, Action::RaiseError].iter().zip(ERROR_RANGE_PX) {
        (0..20).for_each(|_| state.apply(*action));
        assert_eq!(state.view().error_px, limit);
    }
}
