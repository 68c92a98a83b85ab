//! The tags of subdivision cages.

use glam::DVec3;
use patchlight_scene::{Boundary, CageRules, Creasing, Mesh, MeshError};
use rustc_hash::{FxHashMap, FxHashSet};

use super::statement::{Statement, Word};
use super::vertices::Pool;
use crate::source::{Fault, quoted};

/// Each part of a file numbers its vertices anew, so tags go by position.
type Place = [u64; 3];

fn place(point: DVec3) -> Place {
    (point + 0.0).to_array().map(f64::to_bits)
}

#[derive(Debug, Default)]
pub(super) struct Tags {
    /// For a vertex: the other end of each crease from it, or `None` for itself, and the sharpness.
    sharp: FxHashMap<Place, Vec<(Option<Place>, f64)>>,
    /// The numbers of faces, from 0.
    holes: FxHashSet<usize>,
    faces_passed: usize,
    rules: CageRules,
}

impl Tags {
    /// Reads `t hole`, which may come after the faces that it names.
    pub(super) fn add_holes(&mut self, statement: Statement<'_, '_>) -> Result<(), Fault> {
        let is_hole = statement.arguments.first().is_some_and(|name| name.text == "hole");
        for word in statement.arguments.iter().skip(2).filter(|_| is_hole) {
            let face =
                word.text.parse().map_err(|_| word.unexpected("the number of a face, from 0"));
            self.holes.insert(face?);
        }
        Ok(())
    }

    pub(super) fn next_face_is_hole(&mut self) -> bool {
        self.faces_passed += 1;
        !self.holes.is_empty() && self.holes.contains(&(self.faces_passed - 1))
    }

    /// Reads any other `t NAME integers/floats/strings …`. Vertices count from 0.
    pub(super) fn add(
        &mut self,
        statement: Statement<'_, '_>,
        positions: &Pool,
    ) -> Result<(), Fault> {
        let name = statement.argument(0, "a name")?;
        let group = match (name.text, statement.arguments.get(2).map(|value| value.text)) {
            ("crease", _) => 2,
            ("corner", _) => 1,
            ("hole", _) => return Ok(()),
            ("interpolateboundary", Some(number @ ("0" | "1" | "2"))) => {
                self.rules.boundary = Boundary::NAMED[usize::from(number.as_bytes()[0] - b'0')].1;
                return Ok(());
            }
            ("creasemethod", Some(method @ ("normal" | "chaikin"))) => {
                self.rules.creasing =
                    if method == "normal" { Creasing::Uniform } else { Creasing::Chaikin };
                return Ok(());
            }

            (word, _) => {
                let message =
                    format!("the tag {} is not followed, so the shape may differ", quoted(word));
                return Err(name.fault(message));
            }
        };
        let (counts, values) = (statement.argument(1, "its counts")?, &statement.arguments[2..]);
        let count = |part: usize| counts.part(part)?.text.parse::<usize>().ok();
        let fits = |&(a, b): &(usize, usize)| {
            a >= group && b > 0 && a.checked_add(b) == Some(values.len())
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
        // Vertices that cannot be pairs, or that have a sharpness for each step, are a chain.
        let is_chain = vertex_count % group != 0 || sharpnesses.len() + 1 == vertex_count;
        for (k, ends) in
            vertices.windows(group).step_by(if is_chain { 1 } else { group }).enumerate()
        {
            let word = sharpnesses.get(k).unwrap_or(&sharpnesses[0]);
            let sharpness = word.number().ok().filter(|&sharpness| sharpness >= 0.0);
            let sharpness = sharpness.ok_or_else(|| word.unexpected("a sharpness of 0 or more"))?;
            let other = ends.get(1).map(vertex).transpose()?;
            self.sharp.entry(vertex(&ends[0])?).or_default().push((other, sharpness));
        }
        Ok(())
    }

    /// Gives a mesh the rules, and the tags on its vertices.
    pub(super) fn apply(&self, mesh: Mesh) -> Result<Mesh, MeshError> {
        let mesh = mesh.with_rules(self.rules);
        if self.sharp.is_empty() {
            return Ok(mesh);
        }
        let places = || mesh.positions().iter().copied().map(place).zip(0_u32..);
        let numbers: FxHashMap<_, _> = places().collect();
        let (mut creases, mut corners) = (Vec::new(), Vec::new());
        for (here, vertex) in places().filter(|(here, vertex)| numbers[here] == *vertex) {
            for &(other, sharpness) in self.sharp.get(&here).into_iter().flatten() {
                match other.map(|other| numbers.get(&other)) {
                    Some(other) => creases.extend(other.map(|&other| ([vertex, other], sharpness))),
                    None => corners.push((vertex, sharpness)),
                }
            }
        }
        mesh.with_creases(creases, corners)
    }
}
