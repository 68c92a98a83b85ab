use std::io::{self, Write};

use rayon::prelude::*;

use super::placed::PlacedMesh;
use super::words::obj_word;

/// The lines that one task formats.
const LINES_PER_TASK: usize = 1 << 12;
/// The lines that are held in memory at a time.
const LINES_PER_BATCH: usize = 1 << 18;

pub(super) fn write(parts: &[PlacedMesh<'_>], out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b"# Patchlight\n")?;
    let mut first_vertex = 1;
    for part in parts.iter().filter(|part| part.triangles().next().is_some()) {
        writeln!(out, "o {}", obj_word(part.name, "object"))?;

        let count = part.mesh.positions().len();
        write_lines(out, 0..count, |&index, line| {
            let position = part.position(index);
            if !position.is_finite() {
                return Err(io::Error::other("a coordinate is too large"));
            }
            write_line(line, b'v', position.to_array().map(Into::into))
        })?;
        write_lines(out, part.triangles(), |triangle, line| {
            write_line(line, b'f', triangle.map(|(_, i)| (first_vertex + u64::from(i)).into()))
        })?;
        first_vertex += count as u64;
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
