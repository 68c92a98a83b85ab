//! PLY, as text or binary: vertices, faces, strips and edges, with normals and colours.

use std::path::Path;

use glam::{DVec3, Vec3};
use patchlight_scene::Scene;
use ply_rs_bw::parser::{Parser, Reader};
use ply_rs_bw::ply::{ElementDef, Encoding, Property, PropertyAccess, PropertyAccessResult};

use super::polygons::{Palette, Polygons};
use crate::Diagnostic;
use crate::color::{from_srgb, to_hex};
use crate::source::{Fault, Source, USE_POINTS, quoted};
use crate::warnings::Warnings;
use crate::words::{has_decimal_comma, stem};

/// What matters of one element, whatever its kind.
#[derive(Default)]
struct Element {
    position: DVec3,
    normal: Option<DVec3>,
    /// In sRGB.
    color: Option<Vec3>,
    /// What is negative becomes `u32::MAX`, which ends a strip.
    indices: Vec<u32>,
}

impl PropertyAccess for Element {
    fn new() -> Self {
        Self::default()
    }

    fn set_property(&mut self, key: &str, property: Property) -> PropertyAccessResult {
        let (value, full) = match property {
            Property::Double(value) => (value, 1.0),
            Property::Float(value) => (value.into(), 1.0),
            Property::UShort(value) => (value.into(), 65535.0),
            Property::Int(value) => (value.into(), 255.0),
            Property::UInt(value) => (value.into(), 255.0),
            ref other => (other.to_f32_lossy().map_or(f64::NAN, f64::from), 255.0),
        };
        let among = |names: [&str; 3]| {
            names.iter().position(|&name| name == key.trim_start_matches("diffuse_"))
        };
        if let Some(axis) = among(["x", "y", "z"]) {
            self.position[axis] = value;
        } else if let Some(axis) = among(["nx", "ny", "nz"]) {
            self.normal.get_or_insert_default()[axis] = value;
        } else if let Some(channel) = among(["red", "green", "blue"]) {
            self.color.get_or_insert_default()[channel] = (value / full).clamp(0.0, 1.0) as f32;
        } else if matches!(key, "vertex1" | "vertex2") {
            self.indices.push(value as i64 as u32);
        } else if matches!(key, "vertex_indices" | "vertex_index") {
            self.indices = match property {
                Property::ListInt(list) => list.into_iter().map(|index| index as u32).collect(),
                other => other.to_u32_list().unwrap_or_default(),
            };
        }
        PropertyAccessResult::Set
    }
}

pub(crate) fn read(
    file: &Path,
    bytes: &[u8],
    warnings: &mut Warnings,
) -> Result<Scene, Diagnostic> {
    let parser = Parser::<Element>::new();
    let (head, mut rest) = bytes.split_at(header_length(bytes));
    let head = as_text(head);
    let header = parser.read_header(&mut Reader::new(head.as_bytes())).map_err(|error| {
        let before = head.split_inclusive('\n').take(error.line().unwrap_or(1).saturating_sub(1));
        let start: usize = before.map(str::len).sum();
        let end = start + head[start..].lines().next().map_or(0, str::len);
        Source::whole(file, &head).locate(Fault::new(start..end, "this is no line of a PLY header"))
    })?;
    let text = if header.encoding == Encoding::Ascii { as_text(bytes) } else { String::new() };
    let source = Source::whole(file, &text);
    let mut lines = text.lines().skip(head.lines().count()).filter(|line| !line.trim().is_empty());
    let mut next = |kind: &ElementDef, index: usize| {
        let cut = |at: usize| {
            Diagnostic::new(
                file,
                format!(
                    "the file is cut short at byte {at}, after {index} of {} elements {}",
                    kind.count,
                    quoted(&kind.name)
                ),
            )
        };
        let at = bytes.len() - rest.len();
        match header.encoding {
            Encoding::BinaryBigEndian => {
                parser.read_big_endian_element(&mut rest, kind).map_err(|_| cut(at))
            }
            Encoding::BinaryLittleEndian => {
                parser.read_little_endian_element(&mut rest, kind).map_err(|_| cut(at))
            }
            Encoding::Ascii => {
                let line = lines.next().ok_or_else(|| cut(bytes.len()))?.trim();
                parser.read_ascii_element(line, kind).map_err(|_| {
                    let start = line.as_ptr().addr() - text.as_ptr().addr();
                    let fault = Fault::new(
                        start..start + line.len(),
                        format!("this is no {} as the header describes it", quoted(&kind.name)),
                    );
                    source.locate(if line.split_whitespace().any(has_decimal_comma) {
                        fault.hint(USE_POINTS)
                    } else {
                        fault
                    })
                })
            }
        }
    };

    let mut polygons = Polygons::default();
    'elements: for kind in header.elements.values().filter(|kind| !kind.properties.is_empty()) {
        if kind.name == "vertex"
            && !["x", "y"].iter().all(|&axis| kind.properties.contains_key(axis))
        {
            return Err(Diagnostic::new(file, "the header gives vertices no `x` and `y`"));
        }
        for index in 0..kind.count {
            match next(kind, index) {
                Ok(element) => add(&kind.name, element, &mut polygons),
                Err(fault) => {
                    warnings.push_last(fault);
                    break 'elements;
                }
            }
        }
        let has_coordinates = ["s", "u", "texture_u", "texcoord"]
            .iter()
            .any(|&key| kind.properties.contains_key(key));
        warnings.omit("texture coordinates", if has_coordinates { kind.count } else { 0 });
        if !["vertex", "face", "edge", "tristrips"].contains(&&*kind.name) {
            warnings.omit("elements of other kinds", kind.count);
        }
    }
    warnings.omit("points", if polygons.sizes.is_empty() { polygons.positions.len() } else { 0 });
    let mut palette = Palette::default();
    let mut scene = Scene::from_objects(polygons.into_objects(
        &stem(file),
        None,
        &mut palette,
        (file, warnings),
    ));
    (scene.materials, scene.up) = (palette.materials, DVec3::Y);
    Ok(scene)
}

/// Up to the end of the line `end_header`, which ends as the first line does.
fn header_length(bytes: &[u8]) -> usize {
    const END: &[u8] = b"end_header";
    let last =
        if bytes.starts_with(b"ply\r") && !bytes.starts_with(b"ply\r\n") { b'\r' } else { b'\n' };
    let mut length = 0;
    for line in bytes.split_inclusive(|&byte| byte == last) {
        length += line.len();
        if line.trim_ascii() == END {
            break;
        }
    }
    length
}

/// Comments come in any encoding, and lines with any ends.
fn as_text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).replace("\r\n", "\n").replace('\r', "\n")
}

fn add(kind: &str, element: Element, polygons: &mut Polygons) {
    let color = element.color.map(from_srgb);
    match kind {
        "vertex" => {
            polygons.positions.push(element.position);
            polygons.normals.extend(element.normal);
            polygons.vertex_colors.extend(color);
        }
        "face" | "edge" => polygons.add_face(&element.indices, color.map(to_hex)),
        "tristrips" => {
            let strips = element.indices.split(|&index| index == u32::MAX);
            for (k, three) in strips.flat_map(|strip| strip.windows(3).enumerate()) {
                polygons.add_face(&[three[k % 2], three[1 - k % 2], three[2]], color.map(to_hex));
            }
        }
        _ => {}
    }
}
