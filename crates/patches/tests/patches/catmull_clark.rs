//! Catmull-Clark surfaces of a catalogue of awkward cages, against plain refinement.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use patchlight_patches::{Patch, PatchSet};
use patchlight_scene::{Geometry, Mesh, Object, Scene, Smoothing};

const CUBE: [&[u32]; 6] =
    [&[0, 2, 3, 1], &[4, 5, 7, 6], &[0, 1, 5, 4], &[2, 6, 7, 3], &[0, 4, 6, 2], &[1, 3, 7, 5]];
const TOP: [[u32; 2]; 4] = [[4, 5], [5, 7], [7, 6], [6, 4]];

fn cage(points: Vec<DVec3>, faces: &[impl AsRef<[u32]>]) -> Mesh {
    let sizes = faces.iter().map(|face| face.as_ref().len() as u32).collect();
    let indices = faces.iter().flat_map(|face| face.as_ref().to_vec()).collect();
    Mesh::new(points, sizes, indices).expect("a sound mesh").with_smoothing(Smoothing::CatmullClark)
}

/// From -1 to 1, with x in the lowest bit of the index.
fn cube_points() -> Vec<DVec3> {
    (0..8)
        .map(|k| DVec3::from([1, 2, 4].map(|bit| if k & bit == 0 { -1.0 } else { 1.0 })))
        .collect()
}

fn cube(creases: &[[u32; 2]], sharpness: f64, corners: &[(u32, f64)]) -> Mesh {
    let creases = creases.iter().map(|&ends| (ends, sharpness)).collect();
    cage(cube_points(), &CUBE).with_creases(creases, corners.to_vec()).expect("sound creases")
}

/// Triangles from a wavy ring to an apex, over one large face.
fn cone(n: u32) -> Mesh {
    let ring = (0..n).map(|k| f64::from(k) * TAU / f64::from(n));
    let points = ring.map(|a| DVec2::from_angle(a).extend(0.2 * (2.0 * a).sin())).chain([DVec3::Z]);
    let sides = (0..n).map(|k| vec![k, (k + 1) % n, n]);
    cage(points.collect(), &sides.chain([(0..n).rev().collect()]).collect::<Vec<_>>())
}

/// A bumpy grid of 4 by 4 vertices, without some of its nine faces.
fn sheet(holes: &[u32]) -> Mesh {
    let point = |k: u32| DVec3::new((k % 4).into(), (k / 4).into(), f64::from(k * k % 5) / 5.0);
    let faces = (0..9).filter(|k| !holes.contains(k)).map(|k| k + k / 3);
    cage((0..16).map(point).collect(), &faces.map(|k| [k, k + 1, k + 5, k + 4]).collect::<Vec<_>>())
}

/// Each cage's name, and whether it is closed.
fn catalogue() -> Vec<(&'static str, Mesh, bool)> {
    let mut split_edge = CUBE.map(<[u32]>::to_vec);
    (split_edge[0], split_edge[2]) = (vec![0, 2, 3, 1, 8], vec![0, 8, 1, 5, 4]);
    let with_ninth = [cube_points(), vec![DVec3::new(0.2, -1.3, -1.2)]].concat();
    vec![
        ("cube", cube(&[], 0.0, &[]), true),
        ("tetrahedron", cone(3), true),
        ("valence 5", cone(5), true),
        ("valence 12", cone(12), true),
        ("valence 2", cage(with_ninth, &split_edge), true),
        ("sharp loop", cube(&TOP, 10.0, &[]), true),
        ("semi-sharp loop", cube(&TOP, 2.4, &[]), true),
        ("barely sharp loop", cube(&TOP, 0.3, &[]), true),
        ("darts", cube(&TOP[..1], 10.0, &[]), true),
        ("three creases", cube(&[[7, 3], [7, 5], [7, 6]], 1.5, &[]), true),
        ("tips", cube(&[], 0.0, &[(0, 10.0), (7, 1.7)]), true),
        ("open box", cage(cube_points(), &CUBE[1..]), false),
        ("lone triangle", cage(vec![DVec3::X, DVec3::Y, DVec3::Z], &[[0, 1, 2]]), false),
        ("sheet", sheet(&[]), false),
        ("notched sheet", sheet(&[0]), false),
    ]
}

fn patches(meshes: impl IntoIterator<Item = Mesh>) -> PatchSet {
    let objects = meshes.into_iter().map(|mesh| Object::new("cage", Geometry::Mesh(mesh)));
    PatchSet::new(&Scene::from_objects(objects.collect()))
}

fn point(patch: &Patch, uv: DVec2) -> DVec3 {
    patch.net.eval(uv.x, uv.y).truncate()
}

fn on_side(side: usize, s: f64) -> DVec2 {
    [[s, 0.0], [1.0, s], [1.0 - s, 1.0], [0.0, 1.0 - s]][side].into()
}

/// Infinite if the surface is not near.
fn distance(set: &PatchSet, to: DVec3) -> f64 {
    let shape = &set.shapes()[0];
    let near = shape.patches.iter().zip(&shape.patch_bounds).filter(|(_, bounds)| {
        ((to - bounds.center).abs() - bounds.half_size.as_dvec3()).max_element() < 1e-3
    });
    let search = |patch| {
        let (mut best, mut step) = ((f64::INFINITY, DVec2::splat(0.5)), 0.25);
        while step > 1e-6 {
            let around =
                (0..25).map(|k| best.1 + step * DVec2::from([k / 5 - 2, k % 5 - 2].map(f64::from)));
            let around = around.map(|uv| uv.clamp(DVec2::ZERO, DVec2::ONE));
            let tried = around.map(|uv| (point(patch, uv).distance(to), uv));
            (best, step) =
                (tried.min_by(|a, b| a.0.total_cmp(&b.0)).expect("25 tries"), 0.6 * step);
        }
        best.0
    };
    near.map(|(patch, _)| search(patch)).fold(f64::INFINITY, f64::min)
}

/// The widest gap between a side and its edge, and the largest jump of the normal across an edge
/// that is long enough to show, in degrees.
fn seams(set: &PatchSet) -> (f64, f64) {
    let (shape, mut gap, mut kink) = (&set.shapes()[0], 0.0_f64, 0.0_f64);
    let normal = |patch, uv| {
        let slope = |d: DVec2| point(patch, uv + 1e-5 * d) - point(patch, uv - 1e-5 * d);
        slope(DVec2::X).cross(slope(DVec2::Y)).normalize()
    };
    for (patch, side) in shape.patches.iter().flat_map(|p| (0..4).map(move |side| (p, side))) {
        let chain = shape.side(patch, side);
        for (k, link) in chain.iter().enumerate() {
            let (edge, end) =
                (shape.edges[link.edge as usize], chain.get(k + 1).map_or(1.0, |n| n.start));
            let (owner, [a, b]) = (&shape.patches[edge.patch as usize], edge.corners);
            let length = shape.corners[a as usize].distance(shape.corners[b as usize]);
            for t in [0.1, 0.3, 0.5, 0.7, 0.9] {
                let here = on_side(
                    side,
                    link.start + (end - link.start) * if link.reversed { 1.0 - t } else { t },
                );
                let there =
                    on_side(edge.side.into(), edge.range[0] + (edge.range[1] - edge.range[0]) * t);
                gap = gap.max(point(patch, here).distance(point(owner, there)));
                if length > 2e-3 * set.bounds().diagonal() {
                    kink = kink.max(normal(patch, here).angle_between(normal(owner, there)));
                }
            }
        }
    }
    (gap, kink.to_degrees())
}

#[test]
fn patches_agree_with_plain_refinement() {
    for (name, mesh, _) in catalogue() {
        let (set, fine) =
            (patches([mesh.clone()]), mesh.refined(8 - u32::from(mesh.face_count() > 6)).unwrap());
        // An even spread, and a dense one round the cage's own vertices, where the caps are.
        let (all, size) = (fine.positions(), set.bounds().diagonal());
        let own = &all[..mesh.positions().len().min(8)];
        let close: Vec<_> =
            all.iter().filter(|p| own.iter().any(|q| p.distance(*q) < 0.04 * size)).collect();
        let close = close.iter().copied().step_by(close.len() / 150 + 1);
        let samples = all.iter().step_by(all.len() / 100).chain(close).skip(1);
        let worst = samples.map(|&p| distance(&set, p)).fold(0.0, f64::max) / size;
        println!("{name}: {} patches, {worst:.1e}", set.patch_count());
        assert!(worst < 1e-4, "{name}: {worst:e} of the diagonal");
    }
}

#[test]
fn neighbours_meet_without_gaps_or_kinks() {
    for (name, mesh, is_closed) in catalogue() {
        let is_smooth = mesh.creases().iter().all(|crease| crease.1 < 10.0);
        let set = patches([mesh]);
        let (gap, kink) = seams(&set);
        assert_eq!((set.open_edge_count() == 0, set.warnings()), (is_closed, &[][..]), "{name}");
        assert!(gap < 1e-12 && (kink < 1.2 || !is_smooth), "{name}: {gap:e}, {kink}°");
    }
}

#[test]
fn a_cubes_corner_has_its_known_limits() {
    let has_corner = |mesh, at: DVec3| {
        patches([mesh]).shapes()[0].corners.iter().any(|corner| corner.distance(at) < 1e-14)
    };
    assert!(has_corner(cube(&[], 0.0, &[]), DVec3::splat(0.5)));
    assert!(has_corner(cube(&TOP, 10.0, &[]), DVec3::new(2.0, 2.0, 3.0) / 3.0));
    assert!(has_corner(cube(&[], 0.0, &[(7, 10.0)]), DVec3::ONE));
}

#[test]
fn regular_faces_are_one_patch_each() {
    let creased =
        sheet(&[]).with_creases([[1, 5], [5, 9], [9, 13]].map(|e| (e, 10.0)).into(), vec![]);
    let edges: Vec<_> = CUBE.iter().flat_map(|f| (0..4).map(|k| [f[k], f[(k + 1) % 4]])).collect();
    let counts =
        [sheet(&[]), creased.unwrap(), cube(&edges, 10.0, &[])].map(|m| patches([m]).patch_count());
    assert_eq!(counts, [9, 9, 6]);
}

#[test]
fn a_huge_valence_closes() {
    assert_eq!(patches([cone(200)]).open_edge_count(), 0);
}

#[test]
fn seams_objects_and_unused_vertices_change_nothing() {
    let whole = patches([cube(&[], 0.0, &[])]);
    let parts = patches(CUBE.map(|face| cage(cube_points(), &[face])));
    assert_eq!((parts.patch_count(), parts.open_edge_count()), (whole.patch_count(), 0));
    for (a, b) in whole.shapes()[0].patches.iter().zip(&parts.shapes()[0].patches) {
        assert_eq!(a.net.points(), b.net.points());
        let face = CUBE[b.object as usize].iter().map(|&k| cube_points()[k as usize]);
        let middle = point(b, DVec2::splat(0.5));
        assert_eq!(middle.dot(face.sum::<DVec3>() / 4.0), middle.abs().max_element());
    }
}

#[test]
fn a_flipped_face_is_turned_with_a_warning() {
    let mut faces = CUBE;
    faces[0] = &[1, 3, 2, 0];
    let set = patches([cage(cube_points(), &faces)]);
    assert!(set.open_edge_count() == 0 && distance(&set, DVec3::splat(-0.5)) < 1e-12);
    assert!(matches!(set.warnings(), [only] if only.to_string().contains("turned over")));
}

#[test]
fn what_is_no_manifold_holds_together_with_a_warning() {
    let wall = [&CUBE[..], &[&[0, 1, 7, 6]]].concat();
    let shelf = [&CUBE[..], &[CUBE[1]]].concat();
    let bow_tie: Vec<&[u32]> = vec![&[0, 1, 3], &[0, 4, 6]];
    let moebius: Vec<&[u32]> = vec![&[0, 1, 3, 2], &[2, 3, 7, 6], &[6, 7, 0, 1]];
    for faces in [wall, shelf, bow_tie, moebius] {
        let set = patches([cage(cube_points(), &faces)]);
        assert!(seams(&set).0 < 1e-12, "{faces:?}");
        assert_eq!(set.open_edge_count() == 0, faces.last() == Some(&CUBE[1]), "{faces:?}");
        assert!(set.warnings().iter().any(|w| w.to_string().contains("manifold")), "{faces:?}");
    }
}

#[test]
fn degenerate_cages_do_no_harm() {
    let faces: [&[u32]; 4] = [&[0, 0, 0], &[0, 1], &[0, 1, 0, 2], &[3, 3, 4, 5]];
    let set = patches([cage(cube_points(), &faces)]);
    assert!(set.curve_count() == 1 && set.patch_count() > 0 && set.bounds().diagonal() < 4.0);
    assert!(patches([cage(vec![], &faces[..0])]).is_empty());
    assert!(patches([cage(vec![DVec3::ONE; 8], &CUBE)]).patch_count() < 100);
}
