//! Shapes that are awkward to join, each with the right answer.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DVec2, DVec3, DVec4};
use patchlight_scene::{Geometry, Mesh, Scene};
use patchlight_spline::{BSplineSurface, Direction, Knots, TensorPatch, project, weighted};

use crate::shapes::{apply, revolved, single};
use crate::{Random, cube, net, quad, scene_of, sphere, torus};

type Net = TensorPatch<DVec4>;

const O: DVec3 = DVec3::ZERO;
const X: DVec3 = DVec3::X;
const Y: DVec3 = DVec3::Y;
const Z: DVec3 = DVec3::Z;

/// An awkward shape and what joining it must find.
#[derive(Clone, Debug)]
pub struct Specimen {
    /// What is awkward about it.
    pub name: &'static str,
    /// The shape, as the only instance.
    pub scene: Scene,
    /// The number of edges with a patch on one side only.
    pub open_edges: usize,
    /// Whether every patch is part of a shell that encloses a volume.
    pub closed: bool,
}

/// All the awkward shapes.
pub fn catalogue() -> Vec<Specimen> {
    let solid = |name, scene| Specimen { name, scene, open_edges: 0, closed: true };
    let sheet = |name, open_edges, scene| Specimen { name, scene, open_edges, closed: false };
    let square = || quad(O, X, Y);
    let bowed =
        |bow: f64| net([2, 1], |u, v| (X * u + Y * v * bow + Z * bow * u * (1.0 - u)).extend(1.0));
    let far_off = |p| apply(&DAffine3::from_translation(DVec3::splat(1e9)), p);
    vec![
        solid("cube", scene_of(cube())),
        solid("sphere with poles", sphere()),
        solid("torus", torus()),
        solid("periodic torus on floating knots", periodic_torus()),
        solid("one patch with a seam and two poles", scene_of([spindle()])),
        solid("lunes between two poles", scene_of(lunes(50))),
        solid("hemispheres turned against each other", scene_of(hemispheres(0.3, 1.0))),
        solid("hemispheres with different weights", scene_of(hemispheres(0.0, 2.5))),
        solid("hemispheres turned and reweighted", scene_of(hemispheres(1.0, 0.5))),
        solid("cube with an unevenly paced face", cube_with(|_| vec![uneven_face([0.1, 0.3])])),
        solid(
            "cube with a face that stands still at its sides",
            cube_with(|_| vec![uneven_face([0.0, 1.0])]),
        ),
        solid("cube with a face in strips", cube_with(|face| strips(&face, 40))),
        solid(
            "cube with a hairline patch",
            cube_with(|face| face.split(Direction::U, 1e-9).into()),
        ),
        solid("cube with a patch of no area", cube_with(|face| vec![face, quad(O, Y, O)])),
        solid("cube with rounding noise", scene_of(noisy(cube(), 2e-7))),
        solid(
            "far-off hemispheres",
            scene_of(hemispheres(0.3, 1.0).iter().map(|n| n.map(far_off))),
        ),
        solid("mesh with a vertex for every corner", split_mesh()),
        solid("prism with concave caps", concave_prism()),
        sheet("square", 4, scene_of([square()])),
        sheet("cube without a lid", 4, cube_with(|_| Vec::new())),
        sheet("squares across a gap", 8, scene_of([square(), quad(X * 1.0001, X, Y)])),
        sheet(
            "squares that overlap along half a side",
            8,
            scene_of([square(), quad(X + Y / 2.0, X, Y)]),
        ),
        sheet("three pages on a spine", 9, scene_of([square(), quad(O, X, Z), quad(O, X, -Y)])),
        sheet("two curves between the same corners", 8, scene_of([bowed(1.0), bowed(-1.0)])),
        sheet("doubled sheet", 0, scene_of([bowed(1.0), bowed(1.0).transposed()])),
        sheet("tube with closed sides", 2, scene_of([tube(0.0)])),
        sheet(
            "tubes that share a closed side",
            2,
            scene_of([tube(0.0), tube(1.0).reversed(Direction::U)]),
        ),
        sheet("Möbius band", 16, scene_of(twisted_ring(&[[-1.0, 0.0], [1.0, 0.0]]))),
        sheet(
            "Klein bottle",
            0,
            scene_of(twisted_ring(&[[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0], [1.0, 0.0]])),
        ),
        sheet("surface torn at a full knot", 8, torn_surface()),
        sheet(
            "tiny cube over a vast floor",
            4,
            scene_of(cube().into_iter().chain([quad(-Z, X * 1e8, Y * 1e8)])),
        ),
    ]
}

/// The cube with its face x = 0 replaced.
fn cube_with(replace: impl Fn(Net) -> Vec<Net>) -> Scene {
    let mut faces = cube();
    let face = faces.remove(0);
    scene_of(faces.into_iter().chain(replace(face)))
}

fn uneven_face([a, b]: [f64; 2]) -> Net {
    let place = |t: f64| [0.0, a, b, 1.0][(t * 3.0).round() as usize];
    net([3, 3], |u, v| (Y * place(u) + Z * place(v)).extend(1.0))
}

fn strips(face: &Net, count: usize) -> Vec<Net> {
    let at = |i: usize| i as f64 / count as f64;
    (0..count).map(|i| face.segment([at(i), at(i + 1)], [0.0, 1.0])).collect()
}

fn noisy(nets: Vec<Net>, noise: f64) -> Vec<Net> {
    let mut random = Random::new(1);
    nets.iter().map(|net| net.map(|p| weighted(project(p) + random.point() * noise, p.w))).collect()
}

/// A ball whose upper half is turned about z, and runs around it at another pace.
fn hemispheres(turn: f64, pace: f64) -> Vec<Net> {
    let mut nets = revolved(2, |p| DVec2::new(p.y, -p.x)).to_patches();
    for net in nets.iter_mut().skip(1).step_by(2) {
        let mut factors = (0..).map(|index| pace.powi(index / 3));
        *net =
            net.map(|p| apply(&DAffine3::from_rotation_z(turn), p) * factors.next().unwrap_or(1.0));
    }
    nets
}

/// The control polygon of a cubic that ends where it starts.
fn teardrop(u: f64) -> DVec3 {
    [O, X * 3.0 + Y * 2.0, X * 3.0 - Y * 2.0, O][(u * 3.0).round() as usize]
}

fn tube(height: f64) -> Net {
    net([3, 1], |u, v| (teardrop(u) + Z * (height + v)).extend(1.0))
}

fn spindle() -> Net {
    net([3, 2], |u, v| (teardrop(u) * 4.0 * v * (1.0 - v) + Z * v).extend(1.0))
}

fn lunes(count: usize) -> impl Iterator<Item = Net> {
    (0..count).map(move |i| {
        let out = move |u| DVec2::from_angle(TAU * (i as f64 + u) / count as f64);
        net([1, 2], |u, v| (out(u) * 8.0 * v * (1.0 - v)).extend(2.0 * v - 1.0).extend(1.0))
    })
}

/// A polyline swept around a ring in 8 steps, while its first axis turns over.
fn twisted_ring(section: &[[f64; 2]]) -> Vec<Net> {
    let point = |step: f64, [across, aside]: [f64; 2]| {
        let (out, twist) =
            (DVec2::from_angle(TAU * step / 8.0), DVec2::from_angle(PI * step / 8.0));
        let across = (out * twist.x).extend(twist.y) * across;
        ((out * 4.0).extend(0.0) + across + DVec3::new(0.3, 0.5, 0.4) * aside).extend(1.0)
    };
    let cell = |step: u32, pair: &[[f64; 2]]| {
        net([1, 1], |u, v| point(f64::from(step) + u, pair[v as usize]))
    };
    (0..8).flat_map(|step| section.windows(2).map(move |pair| cell(step, pair))).collect()
}

fn surface(knots: [Knots; 2], point: impl Fn(f64, f64) -> DVec3) -> Scene {
    let [rows, columns] = knots.each_ref().map(Knots::point_count);
    let places = (0..rows).flat_map(|i| (0..columns).map(move |j| (i as f64, j as f64)));
    let points = places.map(|(i, j)| point(i, j).extend(1.0)).collect();
    single(Geometry::Surface(BSplineSurface::new(knots, points).expect("a full net")))
}

fn periodic_torus() -> Scene {
    let knots =
        [(3, 7 + 3), (2, 5 + 2)].map(|(d, count)| Knots::uniform(d, count).expect("enough points"));
    surface(knots, |i, j| {
        let (around, tube) = (DVec2::from_angle(TAU * i / 7.0), DVec2::from_angle(TAU * j / 5.0));
        (around * (1.0 + 0.4 * tube.x)).extend(0.4 * tube.y)
    })
}

fn torn_surface() -> Scene {
    let values = [vec![0.0, 0.0, 1.0, 1.0, 2.0, 2.0], vec![0.0, 0.0, 1.0, 1.0]];
    surface(values.map(|v| Knots::new(1, v).expect("ascending knots")), |i, j| X * i + Y * j)
}

/// A tetrahedron as a texture atlas leaves it, with no vertex shared.
fn split_mesh() -> Scene {
    let positions = vec![O, Y, X, O, X, Z, O, Z, Y, X, Y, Z];
    single(Geometry::Mesh(
        Mesh::from_triangles(positions, (0..12).collect()).expect("valid indices"),
    ))
}

/// An L-shaped prism. One corner of its outline is straight.
fn concave_prism() -> Scene {
    let outline = [O, X, X * 2.0, X * 2.0 + Y, X + Y, X + Y * 2.0, Y * 2.0];
    let positions = [outline, outline.map(|p| p + Z)].concat();
    let walls = (0..7).flat_map(|i| [i, (i + 1) % 7, (i + 1) % 7 + 7, i + 7]);
    let indices = (0..7).rev().chain(7..14).chain(walls).collect();
    let sizes = vec![7, 7, 4, 4, 4, 4, 4, 4, 4];
    single(Geometry::Mesh(Mesh::new(positions, sizes, indices).expect("valid indices")))
}
