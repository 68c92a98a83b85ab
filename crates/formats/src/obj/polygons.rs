//! Faces, gathered into a compact mesh for each name and material.

use glam::DVec3;
use patchlight_scene::{Geometry, Mesh, Object};
use rustc_hash::FxHashMap;

use super::label::Label;
use super::statement::Statement;
use super::tags::Tags;
use super::vertices::Pool;
use crate::source::Fault;

/// In place of the index of a normal, or of a number that is yet to be given.
const NONE: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Polygons {
    /// In order of first appearance.
    parts: Vec<(Label, Faces)>,
    known: FxHashMap<Label, usize>,
    current: usize,
    /// The position, the normal and the texture vertex of each corner of the face being read.
    corners: Vec<(u32, [u32; 2])>,
}

/// With the file's own numbering, from 0.
#[derive(Debug, Default)]
struct Faces {
    sizes: Vec<u32>,
    positions: Vec<u32>,
    /// The normals and the texture vertices. Each list is empty if the file has none.
    attributes: [Vec<u32>; 2],
    /// Indices of faces.
    holes: Vec<u32>,
}

impl Polygons {
    pub(super) fn add(
        &mut self,
        statement: Statement<'_, '_>,
        label: &Label,
        is_hole: bool,
        positions: &Pool,
        pools: [&Pool; 2],
    ) -> Result<(), Fault> {
        statement.argument(2, "a third vertex")?;
        // Some programs strip these from a file and leave the references to them.
        let is_given = pools.map(|pool| !pool.points.is_empty());
        // A face is worth drawing without them, so a fault there is returned last.
        let mut outcome = Ok(());
        self.corners.clear();
        for &word in statement.arguments {
            let position = positions.index(word)? as u32;
            let attributes = [0, 1].map(|k| {
                match is_given[k].then(|| word.part(2 - k)).flatten().map(|p| pools[k].index(p)) {
                    Some(Ok(index)) => index as u32,
                    Some(Err(fault)) => {
                        if outcome.is_ok() {
                            outcome = Err(fault);
                        }
                        NONE
                    }
                    None => NONE,
                }
            });
            self.corners.push((position, attributes));
        }
        if self.parts.get(self.current).is_none_or(|(current, _)| current != label) {
            self.current = *self.known.entry(label.clone()).or_insert_with(|| {
                self.parts.push((label.clone(), Faces::default()));
                self.parts.len() - 1
            });
        }
        let faces = &mut self.parts[self.current].1;
        faces.holes.extend(is_hole.then_some(faces.sizes.len() as u32));
        faces.sizes.push(self.corners.len() as u32);
        faces.positions.extend(self.corners.iter().map(|corner| corner.0));
        for k in (0..2).filter(|&k| is_given[k]) {
            faces.attributes[k].extend(self.corners.iter().map(|corner| corner.1[k]));
        }
        outcome
    }

    /// A mesh for each label.
    pub(super) fn finish(
        self,
        positions: &Pool,
        [normals, texture_points]: [&Pool; 2],
        tags: &Tags,
    ) -> Result<Vec<Object>, Box<dyn std::error::Error>> {
        let mut numbers =
            vec![
                NONE;
                positions.points.len().max(normals.points.len()).max(texture_points.points.len())
                    + 1
            ];
        let mut objects = Vec::new();
        for (label, mut faces) in self.parts {
            let points = renumber(&mut faces.positions, positions, &mut numbers);
            let mut mesh =
                Mesh::new(points, faces.sizes, faces.positions)?.with_holes(faces.holes)?;
            let [mut of_normals, mut of_texture] = faces.attributes;
            if of_texture.iter().any(|&index| index != NONE) {
                let points = renumber(&mut of_texture, texture_points, &mut numbers);
                mesh = mesh.with_texture_points(
                    points.into_iter().map(DVec3::truncate).collect(),
                    of_texture,
                )?;
            }
            let directions = renumber(&mut of_normals, normals, &mut numbers);
            if directions.iter().any(|&direction| direction != DVec3::ZERO) {
                mesh = mesh.with_normals(directions, of_normals)?;
            }
            objects.push(label.object(Geometry::Mesh(tags.apply(mesh)?)));
        }
        Ok(objects)
    }
}

/// Numbers the points that `indices` refer to in the order of their first use, and gives them.
/// No point is the zero vector. `numbers` is all [`NONE`], before and after.
fn renumber(indices: &mut [u32], pool: &Pool, numbers: &mut [u32]) -> Vec<DVec3> {
    let mut used = Vec::new();
    for index in indices {
        let source = (*index as usize).min(pool.points.len());
        if numbers[source] == NONE {
            numbers[source] = used.len() as u32;
            used.push(source);
        }
        *index = numbers[source];
    }
    used.iter().for_each(|&source| numbers[source] = NONE);
    used.into_iter().map(|k| pool.points.get(k).map_or(DVec3::ZERO, |p| p.truncate())).collect()
}
