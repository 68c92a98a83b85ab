//! The `t crease` and `t corner` tags of subdivision cages.

use glam::DVec3;
use patchlight_scene::{Mesh, MeshError};
use rustc_hash::FxHashMap;

use super::statement::{Statement, Word};
use super::vertices::Pool;
use crate::source::Fault;

/// Each part of a file numbers its vertices anew, so tags go by position.
type Place = [u64; 3];

fn place(point: DVec3) -> Place {
    (point + 0.0).to_array().map(f64::to_bits)
}

/// For a vertex: the other end of each crease from it, or `None` for itself, and the sharpness.
#[derive(Debug, Default)]
pub(super) struct Tags(FxHashMap<Place, Vec<(Option<Place>, f64)>>);

impl Tags {
    /// Reads `t NAME integers/floats/strings …`. Vertices count from 0, and other tags say nothing here.
    pub(super) fn add(
        &mut self,
        statement: Statement<'_, '_>,
        positions: &Pool,
    ) -> Result<(), Fault> {
        let group = match statement.argument(0, "a name")?.text {
            "crease" => 2,
            "corner" => 1,
            _ => return Ok(()),
        };
        let (counts, values) = (statement.argument(1, "its counts")?, &statement.arguments[2..]);
        let count = |part: usize| counts.part(part)?.text.parse::<usize>().ok();
        let fits = |&(a, b): &(usize, usize)| {
            a % group == 0 && b > 0 && a.checked_add(b) == Some(values.len())
        };
        let Some((vertex_count, _)) = count(0).zip(count(1)).filter(fits) else {
            return Err(counts
                .unexpected("the numbers of vertices and sharpnesses that follow, as in 2/1/0"));
        };
        let vertex = |word: &Word<'_>| {
            let point =
                word.text.parse::<usize>().ok().and_then(|index| positions.points.get(index));
            let point = point.ok_or_else(|| word.unexpected("the number of a vertex, from 0"))?;
            Ok(place(point.truncate()))
        };
        let (vertices, sharpnesses) = values.split_at(vertex_count);
        for (k, ends) in vertices.chunks(group).enumerate() {
            let word = sharpnesses.get(k).unwrap_or(&sharpnesses[0]);
            let sharpness = word.number().ok().filter(|&sharpness| sharpness >= 0.0);
            let sharpness = sharpness.ok_or_else(|| word.unexpected("a sharpness of 0 or more"))?;
            let other = ends.get(1).map(vertex).transpose()?;
            self.0.entry(vertex(&ends[0])?).or_default().push((other, sharpness));
        }
        Ok(())
    }

    /// Gives a mesh the tags on its vertices.
    pub(super) fn apply(&self, mesh: Mesh) -> Result<Mesh, MeshError> {
        if self.0.is_empty() {
            return Ok(mesh);
        }
        let places = || mesh.positions().iter().copied().map(place).zip(0_u32..);
        let numbers: FxHashMap<_, _> = places().collect();
        let (mut creases, mut corners) = (Vec::new(), Vec::new());
        for (here, vertex) in places().filter(|(here, vertex)| numbers[here] == *vertex) {
            for &(other, sharpness) in self.0.get(&here).into_iter().flatten() {
                match other.map(|other| numbers.get(&other)) {
                    Some(other) => creases.extend(other.map(|&other| ([vertex, other], sharpness))),
                    None => corners.push((vertex, sharpness)),
                }
            }
        }
        mesh.with_creases(creases, corners)
    }
}
