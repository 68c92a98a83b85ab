//! STL: loose triangles, whose equal corners become one vertex. Its normals say nothing new.

use std::io::{self, Cursor};
use std::path::Path;

use glam::DVec3;
use patchlight_scene::Scene;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::polygons::{Palette, Polygons};
use crate::Diagnostic;
use crate::source::{Fault, Source, decimal_comma, quoted};
use crate::warnings::Warnings;
use crate::words::{has_decimal_comma, number, plain_name, stem};

const HEADER: usize = 84;
const RECORD: usize = 50;
const BATCH: usize = 1 << 14;

/// The coordinates of a point.
type Bits = [u32; 3];

fn count(bytes: &[u8]) -> Option<u64> {
    Some(u32::from_le_bytes(*bytes.get(HEADER - 4..)?.first_chunk()?).into())
}

/// Whether a whole file with zero bytes in it has just the length that its header says. One that is
/// `named` like STL may have any, unless it is UTF-16.
pub(crate) fn is_binary(bytes: &[u8], named: bool) -> bool {
    let is_utf16 = matches!(
        bytes,
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [b's', 0, b'o', 0, ..] | [0, b's', 0, b'o', ..]
    );
    let length = count(bytes).map(|count| HEADER as u64 + RECORD as u64 * count);
    length.is_some_and(|length| length == bytes.len() as u64 || (named && !is_utf16))
}

pub(crate) fn is_text(head: &str) -> bool {
    let mut starts = head.lines().filter_map(|line| line.split_whitespace().next()).take(4);
    let is = |word: &str, keyword: &str| {
        word.get(..keyword.len()).is_some_and(|start| start.eq_ignore_ascii_case(keyword))
    };
    starts.next().is_some_and(|word| is(word, "solid"))
        && (head.contains("facet normal")
            || starts.any(|word| is(word, "facet") || is(word, "endsolid")))
}

pub(crate) fn read_binary(
    file: &Path,
    bytes: &[u8],
    warnings: &mut Warnings,
) -> Result<Scene, Diagnostic> {
    let records = bytes.get(HEADER..).unwrap_or_default().as_chunks::<RECORD>().0;
    let stated = count(bytes).unwrap_or(0);
    if stated != records.len() as u64 {
        let message = format!(
            "the file announces {stated} triangles but holds {}, up to byte {}",
            records.len(),
            bytes.len()
        );
        warnings.push(|| Diagnostic::new(file, message));
    }
    // Programs that stream their output leave the count at 0.
    let records =
        &records[..if stated == 0 { records.len() } else { records.len().min(stated as usize) }];
    let is_materialise = bytes[..HEADER.min(bytes.len())].windows(6).any(|word| word == b"COLOR=");
    // Most corners repeat within a batch, whose table fits in the cache. Sorting joins the rest.
    let batches = records.par_chunks(BATCH).map(indexed).collect::<io::Result<Vec<_>>>();
    let batches = batches.map_err(|error| Diagnostic::io(file, "read", &error))?;
    let mut sorted: Vec<(Bits, u32)> =
        batches.iter().flat_map(|batch| &batch.0).copied().zip(0..).collect();
    sorted.par_sort_unstable();
    let mut numbers = vec![0; sorted.len()];
    for same in sorted.chunk_by(|a, b| a.0 == b.0) {
        same.iter().for_each(|&(_, index)| numbers[index as usize] = same[0].1);
    }
    drop(sorted);

    let (mut polygons, mut first) = (Polygons::default(), 0);
    for ((points, triangles), records) in batches.into_iter().zip(records.chunks(BATCH)) {
        // Each point names the first that is equal to it, which has its final number by then.
        for (index, point) in (first..).zip(&points) {
            numbers[index] = match numbers[index] as usize {
                earlier if earlier < index => numbers[earlier],
                _ => {
                    polygons.positions.push(point.map(|x| f32::from_bits(x).into()).into());
                    polygons.positions.len() as u32 - 1
                }
            };
        }
        for (corners, record) in triangles.into_iter().zip(records) {
            let color = color(u16::from_le_bytes([record[48], record[49]]), is_materialise);
            polygons.add_face(&corners.map(|corner| numbers[first + corner as usize]), color);
        }
        first += points.len();
    }
    Ok(scene(vec![(stem(file), polygons)], file, warnings))
}

/// The distinct points of some records, and their triangles.
fn indexed(records: &[[u8; RECORD]]) -> io::Result<(Vec<Bits>, Vec<[u32; 3]>)> {
    // `stl_io` takes a header that starts with "solid" for text, and trusts the count: it gets our own.
    let count = (records.len() as u32).to_le_bytes();
    let mut plain = Cursor::new([&[0xff; HEADER - 4][..], &count, records.as_flattened()].concat());
    let (mut points, mut triangles, mut numbers) =
        (Vec::new(), Vec::with_capacity(records.len()), FxHashMap::default());
    for triangle in stl_io::create_stl_reader(&mut plain)? {
        triangles.push(triangle?.vertices.map(|vertex| {
            *numbers.entry(vertex.0.map(|x| (x + 0.0).to_bits())).or_insert_with_key(|&bits| {
                points.push(bits);
                points.len() as u32 - 1
            })
        }));
    }
    Ok((points, triangles))
}

/// Five bits each. Materialise's programs put red lowest and clear the top bit, and others do the opposite.
fn color(bits: u16, is_materialise: bool) -> Option<u32> {
    let [low, green, high] =
        [0, 5, 10].map(|shift| (u32::from(bits >> shift & 31) * 255 / 31) as u8);
    let bytes = if is_materialise { [0, low, green, high] } else { [0, high, green, low] };
    ((bits >> 15 == 0) == is_materialise).then_some(u32::from_be_bytes(bytes))
}

/// Read word by word, for the places of faults, all the digits of an `f64`, and several solids.
pub(crate) fn read_text(source: Source<'_>, warnings: &mut Warnings) -> Result<Scene, Diagnostic> {
    let span = |word: &str| {
        let start = word.as_ptr().addr() - source.text.as_ptr().addr();
        start..start + word.len()
    };
    let (mut solids, mut numbers) = (Vec::<(String, Polygons)>::new(), FxHashMap::default());
    let (mut face, mut is_faulty, mut is_open) = (Vec::new(), false, false);
    let mut words = source.text.split_whitespace().peekable();
    while let Some(word) = words.next() {
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
        if is("solid") || is("endsolid") || solids.is_empty() {
            // The name is the rest of the line, unless the file is all one line.
            let end = span(word).end;
            let is_name = |next: &&str| {
                !source.text[end..span(next).start].contains('\n')
                    && !next.eq_ignore_ascii_case("facet")
            };
            let name: Vec<_> = std::iter::from_fn(|| words.next_if(is_name)).take(64).collect();
            is_open = !is("endsolid");
            if is_open {
                solids.push((
                    if name.is_empty() { stem(source.file) } else { plain_name(&name.join(" ")) },
                    Polygons::default(),
                ));
                numbers.clear();
            }
            continue;
        }
        let Some((_, polygons)) = solids.last_mut() else { break };
        if is("vertex") {
            let mut coordinate = || {
                let text = words.next_if(|next| !next.starts_with(['v', 'e', 'V', 'E']));
                let text =
                    text.ok_or_else(|| Fault::new(span(word), "a vertex needs three numbers"))?;
                number(text).ok_or_else(|| match has_decimal_comma(text) {
                    true => decimal_comma(span(text), text),
                    false => Fault::new(
                        span(text),
                        format!("expected a finite number, found {}", quoted(text)),
                    ),
                })
            };
            match [coordinate(), coordinate(), coordinate()] {
                [Ok(x), Ok(y), Ok(z)] => face.push(
                    *numbers.entry([x, y, z].map(|x| (x + 0.0).to_bits())).or_insert_with(|| {
                        polygons.positions.push(DVec3::new(x, y, z));
                        polygons.positions.len() as u32 - 1
                    }),
                ),
                all => {
                    all.into_iter()
                        .filter_map(Result::err)
                        .take(1)
                        .for_each(|fault| warnings.add(source, fault));
                    is_faulty = true;
                }
            }
        } else if is("endloop")
            || ((is("endfacet") || is("facet")) && (is_faulty || !face.is_empty()))
        {
            match (std::mem::take(&mut is_faulty), face.len()) {
                (true, _) => {}
                (_, 0..3) => {
                    warnings.add(source, Fault::new(span(word), "a facet needs three vertices"));
                }
                _ => polygons.add_face(&face, None),
            }
            face.clear();
        } else if is("normal") {
            (0..3).for_each(|_| _ = words.next_if(|next| !next.eq_ignore_ascii_case("outer")));
        } else if !["facet", "outer", "loop", "endfacet"].into_iter().any(is) {
            warnings.add(source, Fault::new(span(word), format!("unknown word {}", quoted(word))));
        }
    }
    if is_open {
        let end = source.text.trim_end().len();
        warnings.push_last(
            source.locate(Fault::new(end..end, "the file is cut short: it has no `endsolid`")),
        );
    }
    Ok(scene(solids, source.file, warnings))
}

fn scene(solids: Vec<(String, Polygons)>, file: &Path, warnings: &mut Warnings) -> Scene {
    let mut palette = Palette::default();
    let objects = solids.into_iter().flat_map(|(name, polygons)| {
        polygons.into_objects(&name, None, &mut palette, (file, warnings))
    });
    let mut scene = Scene::from_objects(objects.collect());
    scene.materials = palette.materials;
    scene
}
