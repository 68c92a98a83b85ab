//! Constructions, plots and line drawings, as a user of the widget gets them. None of this needs a GPU.

#![allow(clippy::unwrap_used)]

use std::path::Path;
use std::sync::Arc;

use egui::{Pos2, pos2, vec2};
use egui_kittest::kittest::Queryable;
use glam::{DVec3, UVec2};
use kurbo::{BezPath, ParamCurve, ParamCurveNearest, PathSeg, Point};
use patchlight_patches::PatchSet;
use patchlight_render::{Style, View};
use patchlight_scene::{Camera, Geometry};
use patchlight_spline::project;
use patchlight_viewer::{
    Document, Figure, FigureOptions, FirstView, Labels, Request, Viewer, theme,
};

const ARCH: &str =
    "[curve.arch]\nkind = 'bezier'\npoints = [[-2, 0, 0], [-1, 2, 0], [1, 2, 0], [2, 0, 0]]\n";
/// A lid over the arch's third control point.
const LID: &str = "[surface.lid]\nkind = 'bezier'\npoints = [[[0.5, 1, 1], [0.5, 3, 1]], [[1.5, 1, 1], [1.5, 3, 1]]]\n";

type Harness = egui_kittest::Harness<'static, (Viewer, Vec<Request>)>;

fn document(text: &str) -> Document {
    let loaded =
        patchlight_formats::parse(Path::new("a.toml"), format!("version = 1\n{text}").as_bytes())
            .unwrap();
    assert!(loaded.warnings.is_empty(), "{:?}", loaded.warnings);
    let patches = Arc::new(PatchSet::new(&loaded.scene));
    Document::new("<a & b>", Arc::new(loaded.scene), patches)
}

/// From above, with 60 points to the unit in a picture 600 high.
fn camera() -> Camera {
    let mut camera = Camera::new(DVec3::Z * 5.0, DVec3::ZERO, DVec3::Y);
    (camera.fov_deg, camera.orthographic) = (90.0, true);
    camera
}

fn in_figure(x: f64, y: f64) -> Point {
    Point::new(500.0 + 60.0 * x, 300.0 - 60.0 * y)
}

/// The harness keeps a margin of 8 points.
fn in_window(x: f64, y: f64) -> Pos2 {
    pos2(in_figure(x, y).x as f32 + 8.0, in_figure(x, y).y as f32 + 8.0)
}

/// The widget, with the arch selected for editing.
fn editing(text: &str) -> Harness {
    let mut viewer = Viewer::new();
    viewer.open(document(text), FirstView::Exactly(camera()));
    let app = |ui: &mut egui::Ui, (viewer, requests): &mut (Viewer, Vec<Request>)| {
        requests.extend(viewer.controls(ui));
    };
    let builder = Harness::builder().with_size(vec2(1016.0, 616.0)).with_max_steps(30);
    let mut harness = builder
        .with_context_setup(|context| context.set_fonts(theme::fonts()))
        .build_ui_state(app, (viewer, Vec::new()));
    harness.run();
    click(&mut harness, &["Edit"]);
    drag(&mut harness, in_window(0.0, 1.5), in_window(0.0, 1.5));
    harness
}

fn click(harness: &mut Harness, labels: &[&str]) {
    for label in labels {
        harness.get_by_label(label).click();
        harness.run();
    }
}

fn drag(harness: &mut Harness, from: Pos2, to: Pos2) {
    harness.hover_at(from);
    harness.run();
    harness.drag_at(from);
    harness.hover_at(to);
    harness.drop_at(to);
    harness.run();
}

fn exported(harness: &Harness) -> String {
    harness.state().0.figure().unwrap().to_svg()
}

fn drawn(text: &str, camera: Camera, style: &Style, options: &FigureOptions) -> Figure {
    Figure::new(&document(text), &View::new(camera, UVec2::new(1000, 600)), style, options)
}

fn attribute<'a>(element: &'a str, name: &str) -> &'a str {
    element.split_once(&format!(" {name}=\"")).unwrap().1.split('"').next().unwrap()
}

/// The pieces of the paths whose elements contain `text`.
fn pieces(svg: &str, text: &str) -> Vec<PathSeg> {
    let paths = svg.lines().filter(|line| line.starts_with("<path") && line.contains(text));
    paths
        .flat_map(|line| {
            BezPath::from_svg(attribute(line, "d")).unwrap().segments().collect::<Vec<_>>()
        })
        .collect()
}

fn dots_at(svg: &str, place: Point) -> Vec<&str> {
    let center = |line: &str| {
        Point::new(attribute(line, "cx").parse().unwrap(), attribute(line, "cy").parse().unwrap())
    };
    svg.lines()
        .filter(|line| line.starts_with("<circle") && center(line).distance(place) < 0.3)
        .collect()
}

fn distance(pieces: &[PathSeg], point: Point) -> f64 {
    pieces
        .iter()
        .map(|piece| piece.nearest(point, 1e-6).distance_sq.sqrt())
        .fold(f64::INFINITY, f64::min)
}

const CURVE: &str = "stroke-width=\"3.8\"";

#[test]
fn the_construction_is_dragged_in_the_plot_and_on_the_curve_and_exported() {
    let harness = &mut editing(ARCH);
    let view = harness.state().0.view();
    assert!(!exported(harness).contains("t = "));
    click(harness, &["Construction", "Blossoms"]);
    let svg = exported(harness);
    for (x, y) in [(-1.5, 1.0), (0.0, 2.0), (1.5, 1.0), (-0.75, 1.5), (0.75, 1.5), (0.0, 1.5)] {
        assert_eq!(dots_at(&svg, in_figure(x, y)).len(), 1, "{x} {y}");
    }
    for label in [">t = 0.5<", ">f(0, 0, 1)<", ">f(0, t, 1)<", ">N₂<", "<title>&lt;a &amp; b&gt;<"]
    {
        assert!(svg.contains(label), "{label}");
    }

    let plot = harness.get_by_label("Parameter").rect();
    assert!(plot.height() > 90.0);
    drag(harness, plot.center(), plot.center() + vec2(0.25 * (plot.width() - 46.0), 0.0));
    assert!(exported(harness).contains(">t = 0.75<"));

    drag(harness, in_window(1.09375, 1.125), in_window(-1.09375, 1.125));
    let svg = exported(harness);
    assert!(svg.contains(">t = 0.25<") && dots_at(&svg, in_figure(-1.75, 0.5)).len() == 1);
    assert!(!harness.state().0.is_modified() && harness.state().0.view() == view);

    let strokes = |harness: &Harness| pieces(&exported(harness), "").len();
    let before = strokes(harness);
    click(harness, &["Inspect", "Curvature combs", "Edit"]);
    assert!(strokes(harness) > before + 150);

    click(harness, &["File"]);
    harness.get_by_label_contains("Export picture").click();
    harness.run();
    assert_eq!(harness.state().1, [Request::ExportPicture]);
}

#[test]
fn a_knot_is_inserted_under_the_plot_while_the_construction_shows() {
    let harness = &mut editing(ARCH);
    click(harness, &["Construction"]);
    let rail = harness.get_by_label("Knots").rect().center_bottom() - vec2(0.0, 24.0);
    drag(harness, rail, rail);
    assert!(exported(harness).contains(">N₄<"));
    assert_eq!(harness.state().0.scene().unwrap().shapes[0].objects[0].geometry.point_count(), 5);
}

#[test]
fn what_is_behind_a_surface_is_hollow_or_dashed_in_the_window_and_in_figures() {
    let harness = &mut editing(&[ARCH, LID].concat());
    let is_hollow = |place: Pos2| {
        let circles = harness.output().shapes.iter().filter_map(|clipped| match &clipped.shape {
            egui::Shape::Circle(circle) if circle.center.distance(place) < 0.3 => {
                Some(circle.fill.a() == 0)
            }
            _ => None,
        });
        circles.collect::<Vec<_>>()
    };
    assert_eq!(is_hollow(in_window(-1.0, 2.0)), [false]);
    // A bright ring over a dark one.
    assert_eq!(is_hollow(in_window(1.0, 2.0)), [true; 2]);

    let svg = exported(harness);
    assert_eq!(
        [-1.0, 1.0].map(|x| attribute(dots_at(&svg, in_figure(x, 2.0))[0], "fill")),
        ["#ffffff", "none"]
    );
    let (dashed, solid) = (pieces(&svg, "dasharray"), pieces(&svg, CURVE));
    let under = in_figure(1.09375, 1.125);
    assert!(distance(&dashed, under) < 0.01 && distance(&solid, under) > 5.0);
    assert!((solid[0].end().x - in_figure(0.5, 0.0).x).abs() < 0.1);
}

#[test]
fn a_cubic_is_itself_in_parallel_and_within_a_tenth_of_a_pixel_in_perspective() {
    let (style, options) = (Style::default(), FigureOptions::default());
    let svg = drawn(ARCH, camera(), &style, &options).to_svg();
    let [a, b, c, d] =
        [(-2.0, 0.0), (-1.0, 2.0), (1.0, 2.0), (2.0, 0.0)].map(|(x, y)| in_figure(x, y));
    assert_eq!(pieces(&svg, CURVE), [PathSeg::Cubic(kurbo::CubicBez::new(a, b, c, d))]);

    // The second camera has some of the curve behind it.
    let Geometry::Curve(curve) = document(ARCH).scene.shapes[0].objects[0].geometry.clone() else {
        panic!()
    };
    for eye in [DVec3::new(-5.0, -1.0, 2.0), DVec3::new(-1.6, 0.6, 0.2)] {
        let camera = Camera::new(eye, DVec3::Y, DVec3::Z);
        let pieces = pieces(&drawn(ARCH, camera, &style, &options).to_svg(), CURVE);
        let seen = (0..=200).filter_map(|step| {
            let [x, y, z] = camera
                .axes()
                .map(|axis| axis.dot(project(curve.eval(f64::from(step) / 200.0)) - eye));
            let [x, y] = [x, y].map(|side| 300.0 * side / z / 20_f64.to_radians().tan());
            (z > 0.0 && x.abs() < 500.0 && y.abs() < 300.0)
                .then(|| Point::new(500.0 + x, 300.0 - y))
        });
        let errors: Vec<_> = seen.map(|place| distance(&pieces, place)).collect();
        assert!(
            errors.len() > 40 && pieces.len() < 40 && errors.iter().all(|&error| error < 0.1),
            "{errors:?}"
        );
    }
}

#[test]
fn the_plot_takes_the_weights_and_gives_each_function_its_own_colour() {
    let conic = "[curve.conic]\nkind = 'bezier'\npoints = [[0, 0, 0], [1, 1, 0, 3], [2, 0, 0]]\n";
    let mut options = FigureOptions::default();
    options.basis = true;
    let svg = drawn(conic, camera(), &Style::default(), &options).to_svg();
    let graphs: Vec<_> = svg
        .lines()
        .skip_while(|line| !line.contains(" rx="))
        .filter(|line| line.starts_with("<path") && attribute(line, "d").contains('C'))
        .collect();
    let colors: std::collections::BTreeSet<_> =
        graphs.iter().map(|graph| attribute(graph, "stroke")).collect();
    assert!(graphs.len() == 3 && colors.len() == 3 && svg.contains(">R₁<"));
    // The first falls from 1 to 0. Half way, the second is 3/4, where with no weights it is 1/2.
    let first = pieces(graphs[0], "");
    let (top, bottom) = (first[0].start(), first[first.len() - 1].end());
    assert!(
        distance(
            &pieces(graphs[1], ""),
            Point::new(top.x.midpoint(bottom.x), 0.75 * top.y + 0.25 * bottom.y)
        ) < 0.1
    );
}

#[test]
fn a_ball_has_its_outline_and_no_far_side_and_losses_are_told() {
    let ball = "[curve.half]\nkind = 'bspline'\ndegree = 2\nknots = [0, 0, 0, 1, 1, 2, 2, 2]
points = [[0, 0, -2], [2, 0, -2, 0.7071067811865476], [2, 0, 0], [2, 0, 2, 0.7071067811865476], [0, 0, 2]]
[surface.ball]\nkind = 'revolve'\nprofile = 'half'\n";
    let (mut camera, mut style) = (camera(), Style::default());
    (camera.eye, camera.up, style.grid) = (DVec3::new(1.8, -2.4, 4.0), DVec3::Z, true);
    let figure = drawn(ball, camera, &style, &FigureOptions::default());
    let svg = figure.to_svg();
    let (outline, all) =
        (pieces(&svg, "stroke-width=\"1.5\""), pieces(&svg, "stroke-width=\"0.8\""));
    for angle in (0..100).map(|step| f64::from(step) * 0.0629) {
        assert!(
            distance(&outline, in_figure(2.0 * angle.cos(), 2.0 * angle.sin())) < 0.1,
            "{angle}"
        );
    }
    // Many lines meet at each pole, but only the upper one shows.
    let ends_at = |y: f64| {
        all.iter()
            .flat_map(|piece| [piece.start(), piece.end()])
            .filter(|end| end.distance(in_figure(0.0, y)) < 0.01)
            .count()
    };
    assert!(ends_at(1.2) >= 4 && ends_at(-1.2) == 0);
    assert!(figure.notes()[0].contains("shading") && figure.notes()[1].contains("the grid"));
}

#[test]
fn a_surface_has_a_construction_and_a_parameter_outside_the_domain_is_told() {
    let mut options = FigureOptions::default();
    (options.construction, options.labels) = (Some([0.25, 0.5]), Some(Labels::Names));
    let svg = drawn(LID, camera(), &Style::default(), &options).to_svg();
    assert!(
        dots_at(&svg, in_figure(0.75, 2.0)).len() == 1
            && svg.contains(">u = 0.25, v = 0.5<")
            && svg.contains(">P₁₀<")
    );
    options.construction = Some([1.5; 2]);
    assert_eq!(
        drawn(ARCH, camera(), &Style::default(), &options).notes(),
        ["\"arch\" has no construction at 1.5: its parameter runs from 0 to 1"]
    );
}
