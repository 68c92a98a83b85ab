//! Meshes that are objects in their own right.

use std::io::Read;

use flate2::Crc;
use flate2::bufread::ZlibDecoder;
use glam::DVec3;

use super::chunk::{ANONYMOUS, Chunk, Result, check_sum};
use crate::color::from_hex;
use crate::limits::check_room;
use crate::meshes::polygons::Polygons;

/// The bytes for each vertex in its arrays: positions, normals, texture coordinates, curvatures, colours.
const STRIDES: [usize; 5] = [12, 12, 8, 16, 4];

/// `room` is how many more bytes the file may inflate to.
pub(super) fn read(mut data: Chunk<'_>, room: &mut u64) -> Result<Polygons> {
    let (major, minor) = data.versions()?;
    data.require(matches!(major, 1 | 3), "the mesh is of an unknown version")?;
    let (count, face_count) = (data.int()? as usize, data.int()? as usize);
    // Domains, boxes and whether it is closed; then how it was made, and four sets of statistics.
    data.skip(148)?;
    for _ in 0..5 {
        if data.flag()? {
            data.any()?;
        }
    }
    let mut polygons = Polygons::default();
    let width = data.int()? as usize;
    data.require(matches!(width, 1 | 2 | 4), "the indices are of an unknown size")?;
    for face in data.take(face_count.saturating_mul(4 * width))?.chunks_exact(4 * width) {
        let index = |k: usize| {
            face[k * width..][..width].iter().rfold(0, |high, &low| high << 8 | u32::from(low))
        };
        let corners = [0, 1, 2, 3].map(index);
        polygons.add_face(&corners[..if corners[2] == corners[3] { 3 } else { 4 }], None);
    }
    if count == 0 {
        return Ok(polygons);
    }
    let mut arrays = [const { Vec::new() }; 5];
    for (array, stride) in arrays.iter_mut().zip(STRIDES) {
        *array = if major == 1 {
            let stated = data.int()? as usize;
            data.take(stated.saturating_mul(stride))?.to_vec()
        } else {
            buffer(&mut data, room)?
        };
        data.require(
            array.is_empty() || array.len() == count.saturating_mul(stride),
            "an array is not as long as the vertices",
        )?;
    }
    let [positions, normals, _, _, colors] = arrays;
    let single = |bytes| f64::from(f32::from_le_bytes(bytes));
    (polygons.positions, polygons.normals) =
        (vectors(&positions, single), vectors(&normals, single));
    let color = |&[r, g, b, _]: &[u8; 4]| from_hex(u32::from_be_bytes([0, r, g, b]));
    polygons.vertex_colors = colors.as_chunks().0.iter().map(color).collect();
    if major == 3 && minor >= 7 {
        polygons.positions =
            precise_positions(&mut data, count, room)?.unwrap_or(polygons.positions);
    }
    // What may follow in later versions is not known to be free of chunks.
    if matches!(minor, 7 | 8) || major == 1 {
        data.verify()?;
    }
    Ok(polygons)
}

/// The vertices in double precision, if they are there.
fn precise_positions(
    data: &mut Chunk<'_>,
    count: usize,
    room: &mut u64,
) -> Result<Option<Vec<DVec3>>> {
    let _surface_parameters = buffer(data.skip(20)?, room)?;
    let _texture_mapping = data.any()?;
    if data.skip(3)?.flag()? {
        let _groups_of_faces = data.any()?;
    }
    if !data.flag()? {
        return Ok(None);
    }
    let (mut inner, _) = data.versioned()?;
    if inner.int()? as usize != count {
        return Ok(None);
    }
    Ok(Some(vectors(&buffer(&mut inner, room)?, f64::from_le_bytes))
        .filter(|all| all.len() == count))
}

fn vectors<const N: usize>(bytes: &[u8], number: impl Fn([u8; N]) -> f64) -> Vec<DVec3> {
    bytes.as_chunks().0.as_chunks().0.iter().map(|xyz: &[_; 3]| xyz.map(&number).into()).collect()
}

/// A size, a checksum, and bytes that are either plain or deflated.
fn buffer(data: &mut Chunk<'_>, room: &mut u64) -> Result<Vec<u8>> {
    let (offset, size, mut bytes) = (data.offset(), u64::from(data.int()?), Vec::new());
    if size == 0 {
        return Ok(bytes);
    }
    let stated = data.int()?;
    if data.flag()? {
        data.require(size <= *room, "the mesh unpacks to far more than the file's size")?;
        check_room(4 * size).map_err(|why| data.flaw(why))?;
        let packed = data.inner(ANONYMOUS)?;
        let outcome = ZlibDecoder::new(packed.rest()).take(size).read_to_end(&mut bytes);
        *room -= bytes.len() as u64;
        packed.require(outcome.is_ok(), "the compressed data is damaged")?;
    } else {
        bytes.extend_from_slice(data.take(size as usize)?);
    }
    let mut sum = Crc::new();
    sum.update(&bytes);
    check_sum(&sum, stated, offset)?;
    Ok(bytes)
}
