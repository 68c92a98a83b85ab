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
    /// The position and the normal of each corner of the face being read.
    corners: Vec<(u32, u32)>,
}

/// With the file's own numbering, from 0.
#[derive(Debug, Default)]
struct Faces {
    sizes: Vec<u32>,
    positions: Vec<u32>,
    /// Empty if the file has no normals.
    normals: Vec<u32>,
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
        normals: &Pool,
    ) -> Result<(), Fault> {
        statement.argument(2, "a third vertex")?;
        // Some programs strip the normals from a file and leave the references to them.
        let has_normals = !normals.points.is_empty();
        // A face is worth drawing without its normals, so a fault there is returned last.
        let mut outcome = Ok(());
        self.corners.clear();
        for &word in statement.arguments {
            let position = positions.index(word)? as u32;
            let normal = match has_normals.then(|| word.part(2)).flatten().map(|p| normals.index(p))
            {
                Some(Ok(index)) => index as u32,
                Some(Err(fault)) => {
                    outcome = outcome.and(Err(fault));
                    NONE
                }
                None => NONE,
            };
            self.corners.push((position, normal));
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
        faces
            .normals
            .extend(self.corners.iter().map(|corner| corner.1).take_while(|_| has_normals));
        outcome
    }

    /// A mesh for each label.
    pub(super) fn finish(
        self,
        positions: &Pool,
        normals: &Pool,
        tags: &Tags,
    ) -> Result<Vec<Object>, Box<dyn std::error::Error>> {
        let mut numbers = vec![NONE; positions.points.len().max(normals.points.len()) + 1];
        let mut objects = Vec::new();
        for (label, mut faces) in self.parts {
            let points = renumber(&mut faces.positions, positions, &mut numbers);
            let mut mesh =
                Mesh::new(points, faces.sizes, faces.positions)?.with_holes(faces.holes)?;
            let directions = renumber(&mut faces.normals, normals, &mut numbers);
            if directions.iter().any(|&direction| direction != DVec3::ZERO) {
                mesh = mesh.with_normals(directions, faces.normals)?;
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
