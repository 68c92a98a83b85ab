use std::io::{self, Write};

use super::placed::PlacedMesh;

pub(super) fn write(parts: &[PlacedMesh<'_>], out: &mut dyn Write) -> io::Result<()> {
    let count: usize = parts.iter().map(|part| part.triangles().count()).sum();
    let count = u32::try_from(count).map_err(|_| io::Error::other("too many triangles for STL"))?;
    write!(out, "{:80}", "Patchlight")?;
    out.write_all(&count.to_le_bytes())?;
    for part in parts {
        for triangle in part.triangles() {
            let [a, b, c] = triangle.map(|(_, index)| part.position(index as usize));
            let normal = (b - a).cross(c - a).normalize_or_zero();
            let vectors = [normal, a, b, c].map(|vector| (vector.as_vec3() + 0.0).to_array());
            let mut record = [0; 50];
            for (bytes, value) in record.chunks_exact_mut(4).zip(vectors.as_flattened()) {
                if !value.is_finite() {
                    return Err(io::Error::other("a coordinate is too large for STL"));
                }
                bytes.copy_from_slice(&value.to_le_bytes());
            }
            out.write_all(&record)?;
        }
    }
    Ok(())
}
