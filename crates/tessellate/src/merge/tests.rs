use std::collections::BTreeMap;

use glam::Vec3;

use crate::mesh::area_normal;
use crate::{Clusters, Contents, Group, Line, Mesh, Triangle, pack_normal};

/// A box of `cells` by `cells` squares a side, each side a region with a border. `place` maps the
/// cube from -1 to 1 to a position and its normal, given the side's.
fn solid(cells: i32, place: impl Fn(Vec3, Vec3) -> (Vec3, Vec3)) -> Mesh {
    let group = Group { object: 0, is_closed: true };
    let (mut mesh, mut numbers) =
        (Mesh { regions: vec![group; 6], ..Mesh::default() }, BTreeMap::new());
    for region in 0..6 {
        let (axis, sign) = (region as usize % 3, if region < 3 { 1 } else { -1 });
        let mut corner = |i: i32, j: i32| {
            let mut key = [sign * cells, sign * (2 * i - cells), 2 * j - cells];
            key.rotate_right(axis);
            let on_cube = Vec3::from(key.map(|k| k as f32)) / cells as f32;
            let (position, normal) = place(on_cube, Vec3::AXES[axis] * sign as f32);
            let number = *numbers.entry(key).or_insert_with(|| {
                mesh.positions.push(position);
                mesh.positions.len() as u32 - 1
            });
            (number, pack_normal(normal))
        };
        for (i, j) in (0..cells * cells).map(|k| (k / cells, k % cells)) {
            let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(x, y)| corner(i + x, j + y));
            mesh.triangles.extend([[a, b, c], [a, c, d]].map(|all| Triangle {
                corners: all.map(|corner| corner.0),
                surfaces: all.map(|corner| corner.1),
                region,
                error: 0.0,
            }));
            let sides = [
                (j == 0, [a, b]),
                (i == 0, [d, a]),
                (j + 1 == cells, [c, d]),
                (i + 1 == cells, [b, c]),
            ];
            let borders =
                sides.into_iter().filter(|side| side.0).map(|side| side.1.map(|end| end.0));
            mesh.lines.extend(borders.map(|ends| Line {
                ends,
                sides: [0; 2],
                room: Some(1.0),
                group,
            }));
        }
    }
    mesh
}

fn cuboid(cells: i32, half_size: Vec3) -> Mesh {
    solid(cells, |point, normal| (point * half_size, normal))
}

/// Merges, and checks that each edge is still used once each way.
fn merged(mut mesh: Mesh) -> Mesh {
    mesh.merge();
    let sides = mesh
        .triangles
        .iter()
        .flat_map(|t| [0, 1, 2].map(|k| (t.corners[k], t.corners[(k + 1) % 3])));
    let mut sides: Vec<_> = sides.collect();
    sides.sort_unstable();
    assert!(sides.windows(2).all(|pair| pair[0] != pair[1]));
    assert!(sides.iter().all(|&(a, b)| sides.binary_search(&(b, a)).is_ok()));
    assert!(mesh.lines.iter().all(|line| sides.binary_search(&line.ends.into()).is_ok()));
    mesh
}

fn volume(mesh: &Mesh) -> f32 {
    mesh.triangles.iter().map(|t| area_normal(mesh.points(t)).dot(mesh.points(t)[0]) / 3.0).sum()
}

#[test]
fn flat_faces_lose_their_inner_vertices_and_nothing_moves() {
    let mesh = merged(cuboid(8, Vec3::splat(40.0)));
    assert!(mesh.triangles.len() <= 24 && mesh.lines.len() <= 18, "{}", mesh.triangles.len());
    assert!((volume(&mesh) / 80_f32.powi(3) - 1.0).abs() < 1e-5);
}

#[test]
fn a_ball_stays_within_the_tolerance() {
    for radius in [3.0, 12.0, 50.0] {
        let fine = solid(48, |point, _| (point.normalize() * radius, point.normalize()));
        let (count, mesh) = (fine.triangles.len(), merged(fine));
        assert!(4 * mesh.triangles.len() < count, "{} at {radius}", mesh.triangles.len());
        for [a, b, c] in mesh.triangles.iter().map(|triangle| mesh.points(triangle)) {
            for point in [a, b, c, a.midpoint(b), b.midpoint(c), c.midpoint(a), (a + b + c) / 3.0] {
                assert!((point.length() - radius).abs() <= 1.0, "{point} at {radius}");
            }
        }
    }
}

#[test]
fn a_speck_stays_a_solid() {
    let mesh = merged(cuboid(3, Vec3::splat(0.2)));
    assert!((4..=12).contains(&mesh.triangles.len()) && volume(&mesh) > 0.0);
}

#[test]
fn a_thin_pin_and_a_thin_plate_keep_their_bulk() {
    for half_size in [Vec3::new(0.3, 0.3, 30.0), Vec3::new(30.0, 30.0, 0.1)] {
        let mesh = merged(cuboid(2, half_size));
        assert!(volume(&mesh) > 0.45 * 8.0 * half_size.element_product(), "{half_size}");
    }
}

#[test]
fn triangles_that_have_spent_the_tolerance_do_not_move() {
    let mut mesh = solid(6, |point, _| (point.normalize() * 2.0, point.normalize()));
    mesh.triangles.iter_mut().for_each(|triangle| triangle.error = 1.0);
    assert_eq!(merged(mesh).triangles.len(), 12 * 36);
}

#[test]
fn clusters_hold_every_triangle_and_cull_only_backs() {
    let mesh = solid(20, |point, _| (point.normalize() * 50.0, point.normalize()));
    let Clusters { clusters, texels } = Clusters::new(&mesh);
    let (eye, mut sum, mut culled) = (Vec3::new(90.0, 60.0, -40.0), 0.0, 0);
    for cluster in &clusters {
        let Contents::Triangles { vertex_count, .. } = cluster.contents else { continue };
        let (vertices, words) =
            texels[cluster.first_texel as usize + 2..].split_at(vertex_count as usize);
        for word in &words.as_flattened()[..cluster.count as usize] {
            let vertex =
                |k: usize| vertices[usize::from(word.to_le_bytes()[k])].map(f32::from_bits);
            let points = [0, 1, 2].map(|k| Vec3::from_slice(&vertex(k)));
            let is_inside =
                |p: Vec3| (p - cluster.center).abs().cmple(cluster.half_size + 1e-4).all();
            assert!(points.into_iter().all(is_inside));
            assert!(
                !cluster.faces_away(eye, 1.0) || area_normal(points).dot(eye - points[0]) < 0.0
            );
            sum += area_normal(points).dot(points[0]) / 3.0;
            culled += usize::from(cluster.faces_away(eye, 1.0));
        }
    }
    assert!(
        (sum / volume(&mesh) - 1.0).abs() < 1e-4 && 3 * culled > mesh.triangles.len(),
        "{culled}"
    );
}
