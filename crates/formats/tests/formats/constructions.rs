//! Edits that keep how things are made, and the text that says so.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use glam::{DAffine3, DVec3, dvec3};
use patchlight_formats::{Revisions, load};
use patchlight_patches::PatchSet;
use patchlight_scene::edit::{self, ControlGrid, Draft, EditError, Grab, KnotStrip, PointId};
use patchlight_scene::{Geometry, Scene, Shape};
use patchlight_spline::{Direction, project};
use proptest::prelude::*;
use tempfile::TempDir;

const LECTURE: &str = include_str!("cases/commented-scene.toml");

/// One of each construction that the lecture lacks.
const KINDS: &str = "version = 2
[curve.stroke] # by hand
kind = 'hermite'
points = [[0, 9, 0], [1, 9, 1], [2, 9, 0]] # stops
tangents = [[3, 0, 0], [0, 0, 3], [3, 0, 0]]
[curve.wire]
kind = 'natural'
points = [
  [0, 7, 0], # first
  [1, 7, 1], # second
  [2, 7, 0], # third
  [3, 7, 1]  # last
]
parameters = [0, 1, 3, 4]
[curve.low]
kind = 'arc'
center = [9, 0, 0]
[curve.high]
kind = 'cardinal'
closed = true
points = [[9, 1, 2], [10, 0, 2], [9, -1, 2], [8, 0, 2]]
[curve.top]
kind = 'conic'
points = [[8, 0, 4], [9, 3, 4], [10, 0, 4]]
[curve.ring]
kind = 'arc'
center = [0, 7, 0]
radius = 0.1
axes = ['y', 'z']
[surface.tube]
kind = 'sweep'
profile = 'ring'
rail = 'wire'
[surface.tower]
kind = 'loft'
curves = ['low', 'high']
[surface.wall]
kind = 'extrude'
profile = 'top'
offset = [0, 0, 1]
symmetry = { turns = 3 } # a trefoil
[surface.petal]
kind = 'bezier'
symmetry = { mirror = ['x'], turns = 5 }
points = [[[0, 1, -3], [1, 1, -3]], [[0, 2, -4], [1, 2, -3]]] # half of one
[surface.block]
kind = 'mesh'
smooth = 'catmull-clark'
points = [[20, 0, 0], [21, 0, 0], [21, 1, 0], [20, 1, 0], [22, 0, 1], [22, 1, 1]]
faces = [[0, 1, 2, 3], [1, 4, 5, 2]] # two
[group.pair]
parts = [
  'tower', # tall
  'wall',  # wide
]
[[instance]] # placed
of = 'pair'
translate = [0, 0, 9]
[[instance]]
of = 'top'
";

struct Project {
    folder: TempDir,
    path: PathBuf,
    scene: Arc<Scene>,
    revisions: Revisions,
}

impl Project {
    fn open(text: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("scene.toml");
        fs::write(&path, text).unwrap();
        let scene = Arc::new(load(&path).unwrap().scene);
        Self { revisions: Revisions::of(&path), folder, path, scene }
    }

    /// The shape and the object of the draft with a name, for its `nth` part or copy.
    fn find(&self, name: &str, nth: usize) -> (Draft, usize, usize) {
        let draft = Draft::of(&self.scene);
        let (shape, object) = places(draft.scene())
            .filter(|&(shape, object)| draft.scene().shapes[shape].objects[object].name == name)
            .nth(nth)
            .unwrap();
        (draft, shape, object)
    }

    fn drag(&mut self, (name, nth): (&str, usize), index: usize, offset: DVec3) {
        let (draft, shape, object) = self.find(name, nth);
        let change = |shape: &mut Shape| drag(shape, PointId { object, index }, offset);
        self.scene = Arc::new(draft.edited(shape, change).unwrap());
    }

    /// Checks that the file draws the scene, and gives its text and the warnings.
    fn save(&mut self) -> (String, String) {
        let warnings = self.revisions.save(&self.scene, Some(&self.path), &self.path).unwrap();
        assert!(drawn(&load(&self.path).unwrap().scene) == drawn(&self.scene));
        (fs::read_to_string(&self.path).unwrap(), warnings.join("\n"))
    }
}

fn places(scene: &Scene) -> impl Iterator<Item = (usize, usize)> + '_ {
    let shapes = scene.shapes.iter().enumerate();
    shapes.flat_map(|(k, shape)| (0..shape.objects.len()).map(move |object| (k, object)))
}

fn drawn(scene: &Scene) -> Vec<[u64; 3]> {
    let mut points = Vec::new();
    for instance in &scene.instances {
        let nets =
            scene.shapes[instance.shape].objects.iter().flat_map(|o| o.geometry.net().points);
        let placed = nets.map(|point| instance.transform.transform_point3(point) + 0.0);
        points.extend(placed.map(|point| point.to_array().map(f64::to_bits)));
    }
    points.sort_unstable();
    points
}

fn drag(shape: &mut Shape, point: PointId, offset: DVec3) -> Result<(), EditError> {
    let grab = Grab::control_point(shape, point)?;
    grab.move_to(shape, grab.position() + offset)
}

fn strip(
    shape: &Shape,
    point: PointId,
    direction: Direction,
) -> Result<(KnotStrip, f64), EditError> {
    let grid = ControlGrid::of(shape, point).ok_or(EditError::Unsuitable("no knots"))?;
    let direction = if grid.is_curve() { Direction::V } else { direction };
    let [start, end] = grid.spline().knots()[direction.index()].domain();
    Ok((KnotStrip::new(shape, &grid, direction), start + 0.3 * (end - start)))
}

fn insert_knot(shape: &mut Shape, point: PointId, direction: Direction) -> Result<(), EditError> {
    let (strip, t) = strip(shape, point, direction)?;
    strip.insert_knot(shape, t)
}

#[test]
fn a_vase_is_edited_by_its_profile_which_stays_in_its_plane_and_on_its_axis() {
    let mut project = Project::open(LECTURE);
    project.drag(("vase", 0), 2, dvec3(6.0, 1.0, 2.0));
    project.drag(("vase", 0), 0, dvec3(1.0, 1.0, -2.0));
    let expected =
        LECTURE.replace("[24, 0, 20.0]", "[30, 0, 22]").replace("[0, 0, 0],  ", "[0, 0, -2],  ");
    assert_eq!(project.save(), (expected, String::new()));
}

#[test]
fn curves_keep_their_kinds() {
    let mut project = Project::open(KINDS);
    // A stop takes its tangent along, and a tip sets the tangent.
    project.drag(("stroke", 0), 0, dvec3(0.0, 0.5, 0.0));
    project.drag(("stroke", 0), 4, dvec3(0.1, 0.0, 0.0));
    project.drag(("tower", 0), 2, dvec3(0.2, 0.5, 0.0));
    project.drag(("top", 0), 1, DVec3::Z);
    let expected = KINDS
        .replace("[[0, 9, 0]", "[[0, 9.5, 0]")
        .replace("[0, 0, 3]", "[0.3, 0, 3]")
        .replace("[9, 0, 0]\n", "[9, 0, 0]\nradius = 1.5\n")
        .replace("[9, 3, 4]", "[9, 3, 5]");
    assert_eq!(project.save(), (expected, String::new()));
}

#[test]
fn a_hull_stays_symmetric_and_closed_whichever_side_is_dragged() {
    let text =
        patchlight_scenes::ALL.iter().find(|sample| sample.name.contains("hull")).unwrap().text;
    let mut project = Project::open(text);
    let open_edges = PatchSet::new(&project.scene).open_edge_count();
    project.drag(("shell", 1), 4 * 6 + 5, dvec3(0.0, -0.32, 0.0));
    project.drag(("shell", 0), 3 * 6, dvec3(0.0, 0.4, -0.25));
    assert_eq!(PatchSet::new(&project.scene).open_edge_count(), open_edges);
    let expected = text
        .replace("[-0.8, 1.68, 0.76]", "[-0.8, 2, 0.76]")
        .replace("[-2.5, 0, -1.75]", "[-2.5, 0, -2]");
    assert_eq!(project.save(), (expected, String::new()));
}

#[test]
fn comments_stay_with_their_rows() {
    for direction in [Direction::U, Direction::V] {
        let mut project = Project::open(LECTURE);
        let (draft, shape, object) = project.find("sheet", 0);
        let change =
            |shape: &mut Shape| insert_knot(shape, PointId { object, index: 0 }, direction);
        project.scene = Arc::new(draft.edited(shape, change).unwrap());
        let (text, _) = project.save();
        let rows: Vec<_> = text.rsplit("points = [\n").next().unwrap().lines().collect();
        let line = |comment: &str| rows.iter().position(|row| row.contains(comment)).expect(&text);
        assert_eq!(rows[0], "  # front row");
        assert!(rows[1].starts_with("  [[75, 0, 0], ["), "{text}");
        assert!(rows[line("# back row") + 1].starts_with("  [[75, 0, 36], ["), "{text}");
        assert!(line("# bulge") < line("# dent"), "{text}");
        assert!(rows[line("# bulge")].contains("]],  # bulge"), "{text}");
    }

    let mut project = Project::open(KINDS);
    for index in [3, 1] {
        let (draft, shape, object) = project.find("tube", 1);
        project.scene =
            Arc::new(draft.without_stop(shape, PointId { object, index }).unwrap().unwrap());
    }
    let (text, _) = project.save();
    let list = "[\n  [0, 7, 0], # first\n  # second\n  [2, 7, 0] # third\n  # last\n]\nparameters = [0, 3]";
    assert!(text.contains(list), "{text}");
}

#[test]
fn a_construction_is_given_up_only_on_command() {
    let mut project = Project::open(LECTURE);
    let (draft, shape, object) = project.find("vase", 0);
    assert!(draft.description(shape, object).unwrap().contains("profile “outline”"));
    project.scene = Arc::new(draft.made_plain(shape, object));
    let (draft, shape, object) = project.find("vase", 0);
    assert!(matches!(draft.scene().shapes[shape].objects[object].geometry, Geometry::Surface(_)));
    let (text, warnings) = project.save();
    assert!(text.contains("# profile = \"outline\"") && warnings.contains("\"revolve\""), "{text}");
}

#[test]
fn what_another_program_wrote_is_replaced_whole_and_kept() {
    let mut project = Project::open(LECTURE);
    project.drag(("vase", 0), 2, DVec3::X);
    let theirs = LECTURE.replace("radius = 12", "radius = 13").replace("#1f8a8c", "#000000");
    fs::write(&project.path, &theirs).unwrap();
    let (text, warnings) = project.save();
    assert_eq!(text, LECTURE.replace("[24, 0, 20.0]", "[25, 0, 20.0]"));
    assert!(warnings.contains("changed on disk") && warnings.contains("scene.toml.1.bak"));
    assert_eq!(fs::read_to_string(project.folder.path().join("scene.toml.1.bak")).unwrap(), theirs);
    assert_eq!(project.save().1, "");
}

#[test]
fn only_a_ruled_surface_that_asks_for_it_is_aligned() {
    let waist = |text: &str| {
        let scene = Project::open(text).scene;
        let skirt = scene.shapes[0].objects.iter().find(|object| object.name == "skirt").unwrap();
        let Geometry::Surface(surface) = &skirt.geometry else { panic!() };
        let across = |k: i32| project(surface.eval(f64::from(k) / 40.0, 0.5)).truncate();
        (0..20).map(|k| across(k).distance(across(k + 20))).fold(0.0, f64::max)
    };
    // The circle is 24 across, and the other curve 20 at its widest.
    assert!(waist(LECTURE) < 17.0, "{}", waist(LECTURE));
    for kind in ["\"ruled\"\nalign = true", "\"loft\""] {
        assert!((waist(&LECTURE.replace("\"ruled\"", kind)) - 22.0).abs() < 1e-6);
    }
}

#[test]
fn raising_a_degree_adds_no_key_that_says_nothing_new() {
    let wire = "[curve.wire]\nkind = 'bspline'\nknots = 'open'\npoints = [[0, 0, 9], [1, 0, 9]]\n";
    let mut project = Project::open(&[LECTURE, wire].concat());
    for name in ["sheet", "wire"] {
        let (draft, shape, object) = project.find(name, 0);
        let point = PointId { object, index: 0 };
        let raise = |shape: &mut Shape| strip(shape, point, Direction::U)?.0.raise_degree(shape);
        project.scene = Arc::new(draft.edited(shape, raise).unwrap());
    }
    let (text, _) = project.save();
    assert!(text.contains("degree = [4, 3]") && text.contains("'open'"), "{text}");
    assert!(!text.contains("clamped"), "{text}");
}

#[test]
fn a_match_rewrites_only_the_numbers_that_it_moves() {
    let text = "version = 1
[curve.a]
kind = 'bspline'
points = [[-3, 0.70, 1], [-2, 0.70, 1], [-1, 0.70, 0.1], [0, 0.70, 0.1]]
[curve.b]
kind = 'bspline'
points = [[0, 0.70, 0.1], [3, 0.70, 4.1], [6.0, 0.70, 1e0], [7, 0.70, 0.30]]
";
    let mut project = Project::open(text);
    let (draft, shape, _) = project.find("b", 0);
    let change = |shape: &mut Shape| {
        let fixed = edit::Side::of_piece(shape, 0, 0, 2)?.jet(shape, DAffine3::IDENTITY)?;
        let side = edit::Side::of_piece(shape, 1, 0, 0)?;
        edit::match_side(shape, side, &fixed, edit::Goal::G1).map(drop)
    };
    project.scene = Arc::new(draft.edited(shape, change).unwrap());
    let (saved, _) = project.save();
    let (before, after) = text.split_once("3, 0.70, 4.1").unwrap();
    let moved = saved.strip_prefix(before).and_then(|rest| rest.strip_suffix(after)).expect(&saved);
    assert!(moved.contains(", 0.70, 0.1"), "{saved}");
}

#[test]
fn a_trimmed_surface_keeps_the_curve_that_it_was_made_from() {
    let text = "version = 1
# The bore
[curve.arc]
kind = 'arc'
radius = 0.25
[surface.pipe]
kind = 'extrude'
profile = 'arc'
offset = [0, 0, 1]
[surface.flange]
kind = 'plane'
outline = { kind = 'arc', radius = 2 }
holes = ['arc', { of = 'arc', translate = [1, 0, 0] }] # two
[surface.sleeve]
kind = 'extrude'
profile = 'arc'
offset = [0, 0, -1]
holes = [{ center = [0.5, 0.5], radius = 0.1 }]
";
    let mut project = Project::open(text);
    let first = project.scene.clone();
    project.drag(("pipe", 0), 1, DVec3::X * 0.25);
    let (saved, warnings) = project.save();
    assert!(warnings.contains("as `arc-2` for `flange`, `sleeve`"), "{warnings}");
    assert!(saved.contains("# The bore\n[curve.arc]\nkind = 'arc'\nradius = 0.5\n"), "{saved}");
    assert!(saved.contains("[curve.arc-2]\nkind = 'arc'\nradius = 0.25\n"), "{saved}");
    assert!(
        saved.contains("[\"arc-2\", { of = \"arc-2\", translate = [1, 0, 0] }] # two"),
        "{saved}"
    );
    project.scene = first;
    assert_eq!(project.save().0, text);
}

/// The edit number `kind`, unless the object refuses it.
fn edited(scene: &Arc<Scene>, [kind, object, index]: [usize; 3]) -> Option<Scene> {
    let draft = Draft::of(scene);
    let all: Vec<_> = places(draft.scene()).collect();
    let (shape, object) = all[object % all.len()];
    let count = draft.scene().shapes[shape].objects[object].geometry.point_count();
    let point = PointId { object, index: index % count };
    let (offset, direction) = (dvec3(0.125, 0.1, -0.07), [Direction::U, Direction::V][index % 2]);
    match kind {
        0 => Some(draft.made_plain(shape, object)),
        1 => draft.without_object(shape, object).ok(),
        2 => draft.without_stop(shape, point)?.ok(),
        3 => {
            let mut scene = Scene::clone(scene);
            edit::add_curve(&mut scene, edit::curve_around(&DVec3::AXES, index % 2 == 0).ok()?);
            Some(scene)
        }
        _ => {
            let change = |shape: &mut Shape| match kind {
                4 => drag(shape, point, offset),
                5 => Grab::control_point(shape, point)?.scale_weights(shape, 1.5),
                6 => {
                    let grab = Grab::nearest(shape, object, DVec3::ONE)?;
                    grab.move_to(shape, grab.position() + offset)
                }
                7 => insert_knot(shape, point, direction),
                8 => strip(shape, point, direction)?.0.raise_degree(shape),
                9 => edit::delete_points(shape, object, &[point.index], direction),
                10 => edit::set_sharpness(shape, object, &[1, 2, 5], 0.5 * (index % 5) as f64),
                11 => {
                    let grab = Grab::control_points(shape, object, &[0, point.index])?;
                    grab.transform(shape, DAffine3::from_rotation_x(0.1))
                }
                _ => {
                    insert_knot(shape, point, direction)?;
                    let (strip, t) = strip(shape, point, direction)?;
                    match kind {
                        12 => strip.move_knot(shape, t, 1.1 * t),
                        _ => strip.remove_knot(shape, t).map(drop),
                    }
                }
            };
            draft.edited(shape, change).ok()
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, failure_persistence: None,
        rng_seed: proptest::test_runner::RngSeed::Fixed(7), ..ProptestConfig::default() })]

    #[test]
    fn any_edits_keep_every_comment_and_undoing_them_gives_the_first_bytes(
        text in prop::sample::select(vec![LECTURE, KINDS]),
        steps in prop::collection::vec([0..14_usize, 0..100_usize, 0..100_usize], 1..4),
    ) {
        let mut project = Project::open(text);
        let first = project.scene.clone();
        for step in steps {
            let Some(scene) = edited(&project.scene, step) else { continue };
            project.scene = Arc::new(scene);
            let (saved, warnings) = project.save();
            prop_assert!(!warnings.contains("anew"), "{warnings}");
            for comment in text.lines().filter_map(|line| Some(&line[line.find("# ")?..])) {
                prop_assert!(saved.contains(comment), "{comment} is not in {saved}");
            }
        }
        project.scene = first;
        prop_assert_eq!(project.save(), (text.to_owned(), String::new()));
    }
}
