//! Faces, by way of `tobj`.
//!
//! `tobj` gives up on a whole file at its first fault, names no line, and knows neither continued
//! lines nor faces with and without normals in one mesh. So each face is checked here first, and
//! `tobj` gets a clean OBJ text from which it builds a compact mesh for each part.

use std::fmt::Write;

use glam::DVec3;
use patchlight_scene::{Geometry, Mesh, Object};
use rustc_hash::FxHashMap;

use super::Label;
use super::statement::Statement;
use super::tags::Tags;
use super::vertices::Pool;
use crate::source::Fault;

#[derive(Debug, Default)]
pub(super) struct Polygons {
    /// Each label with its `f` lines, in order of first appearance.
    parts: Vec<(Label, String)>,
    known: FxHashMap<Label, usize>,
    current: usize,
}

impl Polygons {
    pub(super) fn add(
        &mut self,
        statement: Statement<'_, '_>,
        label: &Label,
        positions: &Pool,
        normals: &Pool,
    ) -> Result<(), Fault> {
        statement.argument(2, "a third vertex")?;
        let mut line = String::from("f");
        // A face is worth drawing without its normals, so a fault there is returned last.
        let mut outcome = Ok(());
        for &word in statement.arguments {
            // Normal 1 is the zero vector, which stands for none.
            // Some programs strip the normals from a file and leave the references to them.
            let normal = word.part(2).filter(|_| !normals.points.is_empty());
            let normal = normal.map_or(Ok(1), |part| normals.index(part).map(|i| i + 2));
            let _ =
                write!(line, " {}//{}", positions.index(word)? + 1, normal.as_ref().unwrap_or(&1));
            outcome = outcome.and(normal.map(drop));
        }
        if self.parts.get(self.current).is_none_or(|(current, _)| current != label) {
            self.current = *self.known.entry(label.clone()).or_insert_with(|| {
                self.parts.push((label.clone(), String::new()));
                self.parts.len() - 1
            });
        }
        self.parts[self.current].1.extend([&line, "\n"]);
        outcome
    }

    /// A mesh for each label.
    pub(super) fn finish(
        mut self,
        positions: &Pool,
        normals: &Pool,
        tags: &Tags,
    ) -> Result<Vec<Object>, Box<dyn std::error::Error>> {
        if self.parts.is_empty() {
            return Ok(Vec::new());
        }
        let mut text = String::from("vn 0 0 0\n");
        for (keyword, pool) in [("v", positions), ("vn", normals)] {
            for point in &pool.points {
                writeln!(text, "{keyword} {:e} {:e} {:e}", point.x, point.y, point.z)?;
            }
        }
        for (_, faces) in &mut self.parts {
            text.extend(["o part\n", &std::mem::take(faces)]);
        }
        let no_library = |_: &_| Err(tobj::LoadError::OpenFileFailed);
        let options = tobj::LoadOptions::default();
        let (models, _) = tobj::load_obj_buf(&mut text.as_bytes(), &options, no_library)?;
        drop(text);

        let vectors = |flat: &[f64]| flat.chunks_exact(3).map(DVec3::from_slice).collect();
        let mut objects = Vec::new();
        for ((label, _), tobj::Model { mesh: read, .. }) in self.parts.iter().zip(models) {
            let mut mesh = if read.face_arities.is_empty() {
                Mesh::from_triangles(vectors(&read.positions), read.indices)?
            } else {
                Mesh::new(vectors(&read.positions), read.face_arities, read.indices)?
            };
            if read.normals.iter().any(|&coordinate| coordinate != 0.0) {
                mesh = mesh.with_normals(vectors(&read.normals), read.normal_indices)?;
            }
            objects.push(label.object(Geometry::Mesh(tags.apply(mesh)?)));
        }
        Ok(objects)
    }
}
