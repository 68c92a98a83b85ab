use glam::{DMat3, DVec3, DVec4};
use patchlight_scene::{BezierPatch, Geometry, MAX_DEGREE, Object, Scene};
use patchlight_spline::{Bezier, Direction, TensorPatch, TrianglePatch, weighted};

use crate::{Random, net};

/// A recipe for closed, lumpy balls of about unit radius, on 24 cells that each face their own way.
#[derive(Clone, Copy, Debug)]
pub struct Ball {
    /// The degree of the cells.
    pub degree: usize,
    /// Whether the weights vary.
    pub rational: bool,
    /// The share of cells that are two triangular patches.
    pub triangles: f64,
    /// The share of the others whose degree is raised one way.
    pub raised: f64,
    /// The share that are split in two or three while their neighbours are not.
    pub split: f64,
    /// The share that are reweighted to cover the same surface at another pace.
    pub warped: f64,
}

impl Ball {
    /// Polynomial tensor patches that meet side to side.
    pub fn plain(degree: usize) -> Self {
        Self { degree, rational: false, triangles: 0.0, raised: 0.0, split: 0.0, warped: 0.0 }
    }

    /// Tensor and triangular patches with unequal degrees and T-junctions.
    pub fn mixed(degree: usize) -> Self {
        Self { triangles: 0.3, raised: 0.4, split: 0.4, ..Self::plain(degree) }
    }

    /// One ball to this recipe.
    pub fn scene(self, seed: u64) -> Scene {
        Scene::from_objects(vec![Object::new("ball", Geometry::Patches(self.patches(seed)))])
    }

    /// The patches of [`Ball::scene`].
    pub fn patches(self, seed: u64) -> Vec<BezierPatch> {
        let random = &mut Random::new(seed);
        let waves = DMat3::from_cols(random.point(), random.point(), random.point()) * 3.0;
        let (ripple, weights) = (random.point() * 30.0, random.point() * 4.0);
        let lift = |on_cube: DVec3| {
            let swell: f64 = (waves * on_cube).to_array().iter().map(|x| (x + 1.0).sin()).sum();
            let radius = 1.0 + 0.08 * swell + 0.03 / self.degree as f64 * ripple.dot(on_cube).sin();
            let weight = if self.rational { 1.0 + 0.4 * weights.dot(on_cube).sin() } else { 1.0 };
            weighted(on_cube.normalize() * radius, weight)
        };
        let mut patches = Vec::new();
        for cell in 0..24 {
            let [normal, x, y] = [0, 1, 2].map(|i| DVec3::AXES[(cell / 8 + i) % 3]);
            let [side, right, up] = [1, 2, 4].map(|bit| if cell & bit == 0 { -1.0 } else { 1.0 });
            let mut ring =
                [DVec3::ZERO, x * right, x * right + y * up, y * up].map(|p| p + normal * side);
            ring.rotate_left(random.below(4));
            if random.chance(0.5) {
                ring.reverse();
            }
            let [a, b, c, d] = ring;
            if random.chance(self.triangles) {
                patches.extend([[a, b, c], [c, d, a]].map(|t| triangle(self.degree, t, lift)));
            } else {
                let whole = net([self.degree; 2], |u, v| lift(a + (b - a) * u + (d - a) * v));
                patches.extend(self.disguise(whole, random).into_iter().map(BezierPatch::Tensor));
            }
        }
        patches
    }

    /// Other patches for the same surface.
    fn disguise(
        self,
        mut patch: TensorPatch<DVec4>,
        random: &mut Random,
    ) -> Vec<TensorPatch<DVec4>> {
        if random.chance(self.warped) {
            let pace = random.between(0.5, 2.0);
            let mut factors = (0..).map(|index| pace.powi(index / (self.degree as i32 + 1)));
            patch = patch.map(|point| point * factors.next().unwrap_or(1.0));
        }
        if random.chance(self.raised) && self.degree < MAX_DEGREE {
            let rows = patch.points().chunks(self.degree + 1);
            let rows = rows.map(|row| Bezier::new(row).expect("a row has points").raised());
            let points: Vec<_> = rows.flat_map(|row| row.points().to_vec()).collect();
            patch = TensorPatch::new([self.degree, self.degree + 1], points).expect("a full net");
        }
        if !random.chance(self.split) {
            return vec![patch];
        }
        let [left, right] = patch.split(Direction::U, random.between(0.2, 0.8));
        if random.chance(0.5) {
            return vec![left, right];
        }
        let [low, high] = right.split(Direction::V, random.between(0.2, 0.8));
        vec![left, low, high]
    }
}

fn triangle(degree: usize, [a, b, c]: [DVec3; 3], lift: impl Fn(DVec3) -> DVec4) -> BezierPatch {
    let lattice = (0..=degree).flat_map(|k| (0..=degree - k).map(move |j| (j as f64, k as f64)));
    let points = lattice.map(|(j, k)| lift(a + ((b - a) * j + (c - a) * k) / degree as f64));
    BezierPatch::Triangle(
        TrianglePatch::new(degree, points.collect::<Vec<_>>()).expect("a full net"),
    )
}
