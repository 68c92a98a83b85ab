use std::io::{self, Write};

use std::path::Path;

use patchlight_scene::Scene;
use rayon::prelude::*;

use super::mtl;
use super::placed::PlacedMesh;
use super::words::obj_word;

/// The lines that one task formats.
const LINES_PER_TASK: usize = 1 << 12;
/// The lines that are held in memory at a time.
const LINES_PER_BATCH: usize = 1 << 18;

/// With a `library`, the parts name their materials in it.
pub(super) fn write(
    scene: &Scene,
    parts: &[PlacedMesh<'_>],
    library: Option<&Path>,
    out: &mut dyn Write,
) -> io::Result<()> {
    out.write_all(b"# Patchlight\n")?;
    if let Some(name) = library.and_then(Path::file_name) {
        writeln!(out, "mtllib {}", name.display())?;
    }
    let (mut first_vertex, mut first_texture_point, materials) = (1, 1, mtl::names(scene));
    for part in parts.iter().filter(|part| part.triangles().next().is_some()) {
        writeln!(out, "o {}", obj_word(part.name, "object"))?;

        if library.is_some() {
            writeln!(
                out,
                "usemtl {}",
                part.material.and_then(|k| materials.get(k)).map_or(mtl::NONE, String::as_str)
            )?;
        }
        let (texture_points, texture_indices) =
            (part.mesh.texture_points(), part.mesh.texture_indices());
        write_lines(out, texture_points.iter(), |point, line| {
            writeln!(line, "vt {} {}", point.x as f32, point.y as f32)
        })?;
        let count = part.mesh.positions().len();
        write_lines(out, 0..count, |&index, line| {
            let position = part.position(index);
            if !position.is_finite() {
                return Err(io::Error::other("a coordinate is too large"));
            }
            write_line(line, b'v', position.to_array().map(Into::into))
        })?;
        write_lines(out, part.triangles(), |triangle, line| {
            let vertices = triangle.map(|(_, i)| first_vertex + u64::from(i));
            if texture_indices.is_empty() {
                return write_line(line, b'f', vertices.map(Into::into));
            }
            let ([a, b, c], [r, s, t]) = (
                vertices,
                triangle.map(|(k, _)| first_texture_point + texture_indices[k] as usize),
            );
            writeln!(line, "f {a}/{r} {b}/{s} {c}/{t}")
        })?;
        first_vertex += count as u64;
        first_texture_point += texture_points.len();
    }
    Ok(())
}

/// JSON's numbers are OBJ's too, and its writer finds the shortest exact digits several times
/// faster than `Display` does.
fn write_line(line: &mut Vec<u8>, keyword: u8, values: [serde_json::Value; 3]) -> io::Result<()> {
    line.push(keyword);
    for value in values {
        line.push(b' ');
        serde_json::to_writer(&mut *line, &value)?;
    }
    line.push(b'\n');
    Ok(())
}

/// Formats `items` in parallel, and writes them in order.
fn write_lines<T: Sync>(
    out: &mut dyn Write,
    mut items: impl Iterator<Item = T>,
    format: impl Fn(&T, &mut Vec<u8>) -> io::Result<()> + Sync,
) -> io::Result<()> {
    loop {
        let batch: Vec<T> = items.by_ref().take(LINES_PER_BATCH).collect();
        let texts = batch.par_chunks(LINES_PER_TASK).map(|chunk| {
            let mut text = Vec::new();
            chunk.iter().try_for_each(|item| format(item, &mut text)).map(|()| text)
        });
        for text in texts.collect::<Vec<_>>() {
            out.write_all(&text?)?;
        }
        if batch.len() < LINES_PER_BATCH {
            return Ok(());
        }
    }
}
