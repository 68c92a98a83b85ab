//! Loop, Doo-Sabin and PN surfaces, and plain steps of subdivision.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DVec2, DVec3, UVec2, dvec3};
use patchlight_patches::PatchSet;
use patchlight_scene::Smoothing::{self, CatmullClark, DooSabin, Loop, Pn};
use patchlight_scene::{
    Aabb, Boundary, CageRules, Creasing, Geometry, Image, Material, Mesh, Object, RefineError,
    Scene,
};
use patchlight_spline::{project, query};

fn mesh(points: Vec<DVec3>, faces: &[Vec<u32>]) -> Mesh {
    Mesh::new(points, faces.iter().map(|face| face.len() as u32).collect(), faces.concat())
        .expect("sound faces")
}

/// From (1, 1, 1), vertex 0, to (−1, −1, −1). Every face starts at one of vertices 0, 3, 5 and 6.
fn cube() -> Mesh {
    let point = |k: u32| DVec3::from([1, 2, 4].map(|bit| if k & bit == 0 { 1.0 } else { -1.0 }));
    let faces =
        [[0, 1, 3, 2], [0, 4, 5, 1], [0, 2, 6, 4], [3, 1, 5, 7], [3, 7, 6, 2], [5, 4, 6, 7]];
    mesh((0..8).map(point).collect(), &faces.map(Vec::from))
}

/// `kept` of the `n` triangles round an apex over a wavy rim, and perhaps as many beneath.
fn cone(n: u32, kept: u32, is_closed: bool) -> Mesh {
    let angles = (0..n).map(|k| TAU * f64::from(k) / f64::from(n));
    let rim = angles.map(|a| dvec3(a.cos(), a.sin(), 0.3 * (2.0 * a + 1.0).cos()));
    let mut faces: Vec<_> = (0..kept).map(|k| vec![0, 2 + k, 2 + (k + 1) % n]).collect();
    faces.extend((0..n).filter(|_| is_closed).map(|k| vec![1, 2 + (k + 1) % n, 2 + k]));
    mesh([DVec3::Z, dvec3(0.2, 0.1, -0.7)].into_iter().chain(rim).collect(), &faces)
}

fn torus() -> Mesh {
    let point = |k: u32| {
        let [a, b] = [k / 4, k % 4].map(|k| TAU * f64::from(k) / 4.0);
        dvec3(a.cos(), a.sin(), 0.0) * (2.0 + b.cos()) + DVec3::Z * b.sin()
    };
    let face =
        |k: u32| [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| (k / 4 + i) % 4 * 4 + (k + j) % 4);
    mesh((0..16).map(point).collect(), &(0..16).map(|k| face(k).to_vec()).collect::<Vec<_>>())
}

/// Named cages, and whether each is closed.
fn cages() -> Vec<(&'static str, Mesh, bool)> {
    let creased = |path: &[u32], sharpness: f64| {
        let creases = path.windows(2).map(|ends| ([ends[0], ends[1]], sharpness)).collect();
        cube().with_creases(creases, vec![]).expect("sound creases")
    };
    let points = cube().positions().to_vec();
    let mut split: Vec<_> = cube().faces().map(Vec::from).collect();
    split[0] = vec![2, 0, 8, 1, 3];
    split[1] = vec![4, 5, 1, 8, 0];
    let with_two = mesh([&points[..], &[dvec3(0.0, 1.2, 1.3)]].concat(), &split);
    let varied = cube()
        .with_creases(vec![([0, 1], 0.7), ([1, 3], 2.5), ([3, 2], 1.1), ([2, 0], 1.8)], vec![])
        .expect("sound");
    let ring = [([0, 4], 1.3), ([4, 8], 1.3), ([8, 12], 0.01), ([12, 0], 4.0)];
    let ring = torus().with_creases(ring.to_vec(), vec![]).expect("sound");
    vec![
        ("Chaikin", varied.with_rules(rules(Boundary::default(), Creasing::Chaikin)), true),
        (
            "round corners",
            cone(7, 3, false).with_rules(rules(Boundary::EdgeOnly, Creasing::Uniform)),
            false,
        ),
        ("Chaikin ring", ring.with_rules(rules(Boundary::default(), Creasing::Chaikin)), true),
        ("hole", cube().with_holes(vec![2]).expect("it has six faces"), false),
        ("cube", cube(), true),
        ("torus", torus(), true),
        ("valence 3", cone(3, 3, true), true),
        ("valence 12", cone(12, 12, true), true),
        ("valence 2", with_two, true),
        ("crease loop", creased(&[0, 1, 3, 2, 0], 10.0), true),
        ("semi-sharp loop", creased(&[0, 1, 3, 2, 0], 1.6), true),
        ("nearly sharp loop", creased(&[0, 1, 3, 2, 0], 4.5), true),
        ("fading crease", creased(&[0, 1, 3], 4.0), true),
        ("darts", creased(&[0, 1, 3], 10.0), true),
        ("three creases", creased(&[0, 1, 3, 2, 0, 4, 5, 1], 10.0), true),
        ("spikes", cube().with_creases(vec![], vec![(0, 10.0), (7, 1.5)]).expect("sound"), true),
        ("open cone", cone(5, 5, false), false),
        ("wide border fan", cone(7, 5, false), false),
        ("lone quad", mesh(points, &[vec![0, 1, 7, 2]]), false),
    ]
}

fn rules(boundary: Boundary, creasing: Creasing) -> CageRules {
    let mut rules = CageRules::default();
    (rules.boundary, rules.creasing) = (boundary, creasing);
    rules
}

fn patches(mesh: &Mesh) -> PatchSet {
    PatchSet::new(&Scene::from_objects(vec![Object::new("", Geometry::Mesh(mesh.clone()))]))
}

fn hulls(set: &PatchSet) -> Vec<Aabb> {
    let nets = set.shapes()[0].patches.iter().map(|patch| patch.net.points());
    nets.map(|net| Aabb::of(net.iter().copied().map(project))).collect()
}

/// The distance to the patches, or else to the first that is nearer than `enough`.
fn distance(set: &PatchSet, hulls: &[Aabb], point: DVec3, enough: f64) -> f64 {
    let gap = |hull: &Aabb| point.distance(point.clamp(hull.min, hull.max));
    let all = hulls.iter().map(gap).zip(&set.shapes()[0].patches);
    let mut near: Vec<_> = all.filter(|(gap, _)| *gap < 100.0 * enough).collect();
    near.sort_by(|a, b| a.0.total_cmp(&b.0));
    near.iter().fold(f64::INFINITY, |best, (gap, patch)| {
        if best <= gap.max(enough) {
            return best;
        }
        best.min(query::closest_on_surface(&patch.net, point, enough).expect("a point").distance)
    })
}

/// Points of the limit surface from a fine cage, and whether each is extraordinary.
fn limit_points(fine: &Mesh) -> Vec<(DVec3, bool)> {
    let point = |vertex: u32| fine.positions()[vertex as usize];
    let mean = |of: &[u32]| of.iter().map(|&v| point(v)).sum::<DVec3>() / of.len() as f64;
    if fine.smoothing() == DooSabin {
        return fine.faces().map(|face| (mean(face), face.len() != 4)).collect();
    }
    let mut edges = BTreeMap::new();
    for (face, k) in fine.faces().flat_map(|face| [0, 1, 2].map(|k| (face, k))) {
        let [a, b] = [face[k], face[(k + 1) % 3]];
        *edges.entry([a.min(b), a.max(b)]).or_insert(0) += 1;
    }
    fine.creases().iter().for_each(|&([a, b], _)| _ = edges.insert([a.min(b), a.max(b)], 1));
    let mut rings = vec![(Vec::new(), Vec::new()); fine.positions().len()];
    for (&[a, b], &uses) in &edges {
        for (from, to) in [(a, b), (b, a)] {
            rings[from as usize].0.push(to);
            rings[from as usize].1.extend((uses == 1).then_some(to));
        }
    }
    let limit = |(vertex, (all, sharp)): (u32, &(Vec<u32>, Vec<u32>))| {
        let pull = 0.625 - (0.375 + (TAU / all.len() as f64).cos() / 4.0).powi(2);
        let is_pinned = sharp.len() > 2 || fine.sharp_vertices().iter().any(|v| v.0 == vertex);
        match sharp.len() {
            _ if is_pinned => Some((point(vertex), true)),
            0 => Some((point(vertex).lerp(mean(all), pull / (pull + 0.375)), all.len() != 6)),
            2 => Some((point(vertex).lerp(mean(sharp), 1.0 / 3.0), false)),
            _ => None,
        }
    };
    (0..).zip(&rings).filter_map(limit).collect()
}

fn agrees_with_plain_steps(scheme: Smoothing) {
    let mut worst = 0.0_f64;
    // The samples take no notice of holes.
    // Where a crease ends, Doo-Sabin's faces touch themselves, and plain steps make those edges sharp.
    let left_out: &[_] = if scheme == DooSabin {
        &["hole", "darts", "fading crease", "Chaikin", "Chaikin ring"]
    } else {
        &["hole"]
    };
    for (name, cage, _) in cages().into_iter().filter(|c| !left_out.contains(&c.0)) {
        let cage = cage.with_smoothing(scheme);
        let (set, points) = (patches(&cage), limit_points(&cage.refined(6).expect("it fits")));
        let diagonal = set.bounds().diagonal();
        let hulls = hulls(&set);
        // A spread of all points, and more closely those round extraordinary ones.
        let odd: Vec<_> = points.iter().filter(|point| point.1).map(|point| point.0).collect();
        let near = |p: &DVec3| odd.iter().any(|odd| odd.distance(*p) < diagonal / 30.0);
        let all = points.iter().map(|point| point.0);
        let close: Vec<_> = all.clone().filter(near).collect();
        let close = close.iter().copied().step_by(close.len() / 300 + 1);
        let samples = all.step_by(points.len() / 300 + 1).chain(close).chain(odd.iter().copied());
        let gaps = samples.map(|point| distance(&set, &hulls, point, 1e-5 * diagonal) / diagonal);
        let gap = gaps.fold(0.0, f64::max);
        println!("{name}: {gap:.1e} with {} patches", set.patch_count());
        worst = worst.max(gap);
    }
    assert!(worst < 1e-4, "{worst:e}");
}

#[test]
fn loop_patches_agree_with_plain_steps() {
    agrees_with_plain_steps(Loop);
}

#[test]
fn doo_sabin_patches_agree_with_plain_steps() {
    agrees_with_plain_steps(DooSabin);
}

#[test]
fn closed_cages_stay_closed_and_neighbours_meet() {
    for scheme in [CatmullClark, Loop, DooSabin, Pn] {
        for (name, cage, is_closed) in cages() {
            let cage = cage.with_smoothing(scheme);
            for cage in [cage.refined(1).unwrap(), cage] {
                let set = patches(&cage);
                let is_filled = name == "hole" && cage.holes().is_empty();
                assert_eq!(
                    set.open_edge_count() == 0,
                    is_closed || is_filled,
                    "{name}, {scheme:?}"
                );
                assert!(!is_filled || scheme == DooSabin);
                assert_sides_meet(&set, &format!("{name}, {scheme:?}"));
            }
        }
    }
}

/// The middle of every edge is the same point for all the patches along it.
fn assert_sides_meet(set: &PatchSet, name: &str) {
    let shape = &set.shapes()[0];
    let mut middles = vec![None; shape.edges.len()];
    for (patch, side) in shape.patches.iter().flat_map(|patch| [0, 1, 2, 3].map(|s| (patch, s))) {
        let uses = shape.side(patch, side);
        for (k, used) in uses.iter().enumerate() {
            let s = used.start.midpoint(uses.get(k + 1).map_or(1.0, |next| next.start));
            let middle = project(patch.side_curve(side).eval(s));
            let gap = middles[used.edge as usize].get_or_insert(middle).distance(middle);
            assert!(gap < 1e-9, "{name}: {gap:e}");
        }
    }
}

#[test]
fn a_straight_crease_takes_two_or_three_exact_strips() {
    // Two rings of the torus that bound the same faces.
    let faces: Vec<_> = torus().faces().map(Vec::from).collect();
    let ring = |[from, to]: [usize; 2], sharpness| {
        (0..4).map(|k| ([faces[k][from], faces[k][to]], sharpness)).collect::<Vec<_>>()
    };
    let is_ring = |sides: &[usize; 2]| {
        ring(*sides, 0.0).iter().all(|a| ring(*sides, 0.0).iter().any(|b| a.0[1] == b.0[0]))
    };
    let [near, far] = if is_ring(&[0, 1]) { [[0, 1], [2, 3]] } else { [[1, 2], [3, 0]] };
    for (sharpness, other, count) in
        [(3.0, 0.0, 24), (0.4, 0.0, 24), (3.3, 0.0, 32), (2.5, 1.25, 48), (2.0, 10.0, 24)]
    {
        let creases = [ring(near, sharpness), ring(far, other)].concat();
        let cage = torus().with_creases(creases, vec![]).unwrap().with_smoothing(CatmullClark);
        let [set, fine] = [&cage, &cage.refined(4).unwrap()].map(patches);
        assert_eq!(
            (set.patch_count(), set.open_edge_count(), fine.patch_count()),
            (count, 0, 4096)
        );
        let [a, b] = [&set, &fine].map(|set| set.mass_properties().volume.unwrap());
        assert!((a / b - 1.0).abs() < 1e-9, "{sharpness}: {a} {b}");
        assert_sides_meet(&set, "strips");
    }
}

/// An uneven torus with a crease round its outer equator.
fn loop_ridge(sharpness: f64) -> Mesh {
    let shaken = |(k, point): (u32, &DVec3)| {
        *point + 0.2 * DVec3::from([1, 2, 3].map(|n| f64::from(n * k * k).sin()))
    };
    let cage = torus().with_positions((0..).zip(torus().positions()).map(shaken).collect());
    let creases = (0..4).map(|k| ([4 * k, (4 * k + 4) % 16], sharpness)).collect();
    cage.expect("as many").with_creases(creases, vec![]).expect("sound").with_smoothing(Loop)
}

#[test]
fn a_straight_loop_crease_takes_two_or_three_close_strips() {
    for sharpness in [0.4, 1.0, 2.0, 2.7, 3.0, 4.0, 4.3, 5.0] {
        let cage = loop_ridge(sharpness);
        let (set, points) = (patches(&cage), limit_points(&cage.refined(6).unwrap()));
        let (hulls, diagonal) = (hulls(&set), set.bounds().diagonal());
        let near = points.iter().map(|p| p.0).filter(|p| p.z.abs() < 0.3 && p.length() > 1.4);
        let gaps: Vec<_> =
            near.step_by(13).map(|p| distance(&set, &hulls, p, 1e-5 * diagonal)).collect();
        let gap = gaps.iter().copied().fold(0.0, f64::max) / diagonal;
        println!("{sharpness}: {gap:.1e} with {} patches", set.patch_count());
        assert!(gaps.len() > 200 && gap < 2e-5, "{sharpness}: {gap:e} at {} points", gaps.len());
        assert_eq!(set.open_edge_count(), 0);
        assert_sides_meet(&set, "strips");
    }
    // Half of the 32 triangles touch the crease.
    for (sharpness, count) in [(4.0, 48), (4.3, 64), (9.0, 48)] {
        assert_eq!(patches(&loop_ridge(sharpness)).patch_count(), count);
    }
}

#[test]
fn textures_follow_loop_strips() {
    // A sheet of 8 × 8 squares, folded along y = 4, whose coordinates are its x and y.
    let point = |k: u32| dvec3((k % 9).into(), (k / 9).into(), (k / 9).abs_diff(4).into());
    let points: Vec<_> = (0..81).map(point).collect();
    let faces: Vec<_> =
        (0..64).map(|k| [0, 1, 10, 9].map(|step| k + k / 8 + step).to_vec()).collect();
    let flat = points.iter().map(|point| point.truncate()).collect();
    let cage = mesh(points, &faces).with_texture_points(flat, faces.concat()).unwrap();
    let cage = cage.with_creases((36..44).map(|k| ([k, k + 1], 3.5)).collect(), vec![]).unwrap();
    let mut scene =
        Scene::from_objects(vec![Object::new("", Geometry::Mesh(cage.with_smoothing(Loop)))]);
    let mut material = Material::default();
    material.textures.color = Image::new(UVec2::ONE, vec![0; 4]).map(Arc::new);
    scene.shapes[0].objects[0].material = Some(scene.materials.len());
    scene.materials.push(material);
    let set = PatchSet::new(&scene);
    let samples = set.shapes()[0].patches.iter().map(|patch| {
        (
            project(patch.net.eval(0.3, 0.2)).truncate(),
            patch.texture.as_ref().unwrap().eval(0.3, 0.2),
        )
    });
    let inner: Vec<_> =
        samples.filter(|(point, _)| (*point - 4.0).abs().max_element() < 1.0).collect();
    assert_eq!(inner.len(), 8 * 3);
    assert!(inner.iter().all(|(point, at)| point.distance(*at) < 1e-6), "{inner:?}");
}

#[test]
fn loop_creases_that_turn_add_only_rings_with_each_unit_of_sharpness() {
    let count = |sharpness| {
        let creases = [[0, 1], [1, 3], [3, 2], [2, 0]].map(|ends| (ends, sharpness)).to_vec();
        patches(&cube().with_creases(creases, vec![]).unwrap().with_smoothing(Loop)).patch_count()
    };
    let counts: Vec<_> = (1..10).map(f64::from).map(count).collect();
    assert!(counts.windows(2).all(|pair| pair[1] < pair[0] + 150), "{counts:?}");
}

#[test]
fn patches_grow_only_in_step_with_the_valence() {
    for scheme in [CatmullClark, Loop, DooSabin] {
        let [few, many] =
            [90, 360].map(|n| patches(&cone(n, n, false).with_smoothing(scheme)).patch_count());
        assert!(many < 6 * few, "{scheme:?}: {few} {many}");
    }
}

#[test]
fn catmull_clark_keeps_its_shape_through_plain_steps_under_every_rule() {
    let grid = cone(5, 5, false)
        .with_smoothing(CatmullClark)
        .refined(1)
        .unwrap()
        .with_rules(rules(Boundary::None, Creasing::Uniform));
    for (name, cage, _) in cages().into_iter().chain([("no border", grid, false)]) {
        let cage = cage.with_smoothing(CatmullClark);
        let [a, b] =
            [&cage, &cage.refined(3).unwrap()].map(|cage| patches(cage).mass_properties().area);
        assert!(a > 0.0 && (a / b - 1.0).abs() < 5e-4, "{name}: {a} {b}");
    }
}

#[test]
fn regular_cages_take_one_patch_a_face() {
    assert_eq!(patches(&torus().with_smoothing(Loop)).patch_count(), 32);
    assert_eq!(patches(&torus().with_smoothing(DooSabin)).patch_count(), 16);
}

#[test]
fn the_corner_of_a_cube_goes_to_its_known_limit() {
    // Loop: halfway to the mean of six neighbours. Doo-Sabin: the mean of three (1, ½, ½).
    for (scheme, limit) in [(CatmullClark, 0.5), (Loop, 0.5), (DooSabin, 2.0 / 3.0), (Pn, 1.0)] {
        let cage = cube().with_smoothing(scheme);
        let gap = |points: &[DVec3]| {
            points.iter().map(|p| p.distance(DVec3::splat(limit))).fold(f64::INFINITY, f64::min)
        };
        assert!(gap(&patches(&cage).shapes()[0].corners) < 1e-12, "{scheme:?}");
        assert!(gap(cage.refined(6).unwrap().positions()) < 0.02, "{scheme:?}");
    }
}

#[test]
fn pn_triangles_are_closed_across_hard_edges() {
    // A drum: round at the side, and flat at both ends.
    let round = cube().positions().iter().map(|point| point.with_z(0.0)).collect::<Vec<_>>();
    let mut indices: Vec<_> = cube().faces().flatten().copied().collect();
    indices[..4].fill(8);
    indices[20..].fill(9);
    let drum =
        cube().with_normals([round, vec![DVec3::Z, DVec3::NEG_Z]].concat(), indices).unwrap();
    let set = patches(&drum.with_smoothing(Pn));
    assert_eq!((set.patch_count(), set.open_edge_count()), (12, 0));
    assert_sides_meet(&set, "drum");
    assert!(set.bounds().max.x > 1.2 && (set.bounds().max.z - 1.0).abs() < 1e-9);
}

#[test]
fn pn_triangles_find_normals_where_there_are_none() {
    let set = patches(&cube().with_smoothing(Pn));
    let patch = &set.shapes()[0].patches[0];
    let corner = patch.net.sample(0.0, 0.0);
    assert!(corner.normal.distance(corner.point.normalize()) < 1e-12);
}

#[test]
fn plain_steps_carry_creases_and_refuse_to_blow_up() {
    let cage = cube().with_creases(vec![([0, 1], 2.5), ([3, 2], 10.0)], vec![(7, 3.0)]).unwrap();
    for scheme in [CatmullClark, Loop] {
        let fine = cage.clone().with_smoothing(scheme).refined(2).unwrap();
        let count = |sharpness| fine.creases().iter().filter(|c| c.1 == sharpness).count();
        assert_eq!((count(0.5), count(10.0), fine.sharp_vertices()), (4, 4, &[(7, 1.0)][..]));
    }
    let scene =
        Scene::from_objects(vec![Object::new("", Geometry::Mesh(cube().with_smoothing(DooSabin)))]);
    assert_eq!(scene.refined(1).unwrap().shapes[0].objects[0].geometry.point_count(), 24);
    let error = cage.with_smoothing(Loop).refined(u32::MAX);
    assert_eq!(error, Err(RefineError::TooLarge { times: u32::MAX, most: 10 }));
}

#[test]
fn plain_steps_leave_a_texture_where_it_was() {
    // Four faces make a chart, in which vertex 0 is inside. The last two each have their own.
    let cage = cube().with_creases(vec![([0, 1], 1.5)], vec![]).unwrap();
    let at = |(face, vertex): (usize, u32)| {
        let point = cage.positions()[vertex as usize];
        let chart = DVec2::X * 5.0 * face.saturating_sub(3) as f64;
        chart + point.truncate() + DVec2::new(0.3, 0.7) * point.z * (1.0 + 0.2 * point.x)
    };
    let corners = cage.faces().enumerate().flat_map(|(k, face)| face.iter().map(move |&v| (k, v)));
    let points = corners.map(at).collect();
    let cage = cage.clone().with_texture_points(points, (0..24).collect()).unwrap();
    let mut material = Material::new("skin", Default::default());
    material.textures.color = Image::new(UVec2::ONE, vec![255; 4]).map(Arc::new);
    for scheme in [CatmullClark, Loop] {
        let mut object = Object::new("", Geometry::Mesh(cage.clone().with_smoothing(scheme)));
        object.material = Some(0);
        let mut scene = Scene::from_objects(vec![object]);
        scene.materials.push(material.clone());
        let [coarse, fine] = [&scene, &scene.refined(2).unwrap()].map(PatchSet::new);
        let mut drifts = Vec::new();
        for patch in &fine.shapes()[0].patches {
            let point = project(patch.net.eval(0.4, 0.3));
            let hit = coarse.pick(2.0 * point, -point).unwrap();
            let under = &coarse.shapes()[0].patches[hit.patch];
            let uv = query::closest_on_surface(&under.net, point, 1e-6).unwrap().uv;
            let after = patch.texture.as_ref().unwrap().eval(0.4, 0.3);
            drifts.push(after.distance(under.texture.as_ref().unwrap().eval(uv.x, uv.y)));
        }
        // The patches themselves are only fitted near extraordinary vertices.
        drifts.sort_by(f64::total_cmp);
        let (median, worst) = (drifts[drifts.len() / 2], drifts[drifts.len() - 1]);
        assert!(median < 1e-4 && worst < 0.01, "{scheme:?}: {median} and {worst}");
    }
}
