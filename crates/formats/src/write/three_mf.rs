//! 3MF for printing: an object for each part, with its colours, and an item for each instance.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};

use glam::{DAffine3, DVec3};
use patchlight_scene::{Material, Scene};
use rustc_hash::FxHashMap;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::placed::PlacedMesh;
use super::words::{Number, joined, xml_text};
use crate::color::to_hex;

const PROLOG: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const CONTENT_TYPES: &str = concat!(
    r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">"#,
    r#"<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>"#,
    r#"<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>"#,
);
const RELATIONSHIPS: &str = concat!(
    r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">"#,
    r#"<Relationship Target="/3D/3dmodel.model" Id="model" "#,
    r#"Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>"#,
);
/// In metres.
const UNITS: [(&str, f64); 5] =
    [("micron", 1e-6), ("centimeter", 1e-2), ("inch", 0.0254), ("foot", 0.3048), ("meter", 1.0)];
/// The id of the materials. Objects take those after it.
const MATERIALS: usize = 1;

pub(super) fn write(
    scene: &Scene,
    parts: &[PlacedMesh<'_>],
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut archive = ZipWriter::new(io::Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default()
        .compression_method(zip::CompressionMethod::Deflated)
        .compression_level(Some(3));
    for (name, text) in [("[Content_Types].xml", CONTENT_TYPES), ("_rels/.rels", RELATIONSHIPS)] {
        archive.start_file(name, options)?;
        writeln!(archive, "{PROLOG}\n{text}")?;
    }
    // A triangle and its share of the vertices take well under 200 bytes.
    let is_large =
        parts.iter().map(|part| part.mesh.face_count() as u64).sum::<u64>() > (1 << 32) / 200;
    archive.start_file("3D/3dmodel.model", options.large_file(is_large))?;
    let mut buffered = BufWriter::with_capacity(1 << 16, &mut archive);
    model(scene, parts, &mut buffered)?;
    buffered.into_inner()?;
    out.write_all(archive.finish()?.get_ref())
}

fn model(scene: &Scene, parts: &[PlacedMesh<'_>], out: &mut impl Write) -> io::Result<()> {
    let named = UNITS.iter().find(|unit| Some(unit.1) == scene.unit_m);
    let (unit, scale) = named
        .map_or(("millimeter", scene.unit_m.map_or(1.0, |unit_m| unit_m / 1e-3)), |unit| {
            (unit.0, 1.0)
        });
    writeln!(
        out,
        r#"{PROLOG}
<model unit="{unit}" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">
<metadata name="Application">Patchlight</metadata>
<resources>
<basematerials id="{MATERIALS}">"#
    )?;
    for material in scene.materials.iter().chain([&Material::default()]) {
        writeln!(
            out,
            r##"<base name="{}" displaycolor="#{:06X}"/>"##,
            xml_text(&material.name),
            to_hex(material.color.saturate())
        )?;
    }
    writeln!(out, "</basematerials>")?;

    let (mut ids, mut items) = (BTreeMap::new(), Vec::new());
    for parts in parts.chunk_by(|a, b| a.instance == b.instance) {
        let instance = &scene.instances[parts[0].instance];
        // Slicers disagree on mirrored items, so the mirror goes into the vertices.
        let is_mirrored = instance.transform.matrix3.determinant() < 0.0;
        let mirror =
            DAffine3::from_scale(DVec3::new(if is_mirrored { -1.0 } else { 1.0 }, 1.0, 1.0));
        let (key, next) =
            ((instance.shape, instance.material, is_mirrored), MATERIALS + 1 + ids.len());
        if parts.iter().all(|part| part.triangles().next().is_none()) {
            continue;
        }
        if *ids.entry(key).or_insert(next) == next {
            let names = [&scene.shapes[instance.shape].name, parts[0].name, &instance.name];
            let name = names.into_iter().find(|name| !name.is_empty()).unwrap_or("part");
            let local: Vec<_> =
                parts.iter().map(|part| PlacedMesh { transform: mirror, ..*part }).collect();
            object(next, name, &local, scene.materials.len(), out)?;
        }
        items.push((
            ids[&key],
            DAffine3::from_scale(DVec3::splat(scale)) * instance.transform * mirror,
        ));
    }
    writeln!(out, "</resources>\n<build>")?;
    for (id, transform) in items {
        writeln!(
            out,
            r#"<item objectid="{id}" transform="{}"/>"#,
            joined(&transform.to_cols_array(), " ")?
        )?;
    }
    writeln!(out, "</build>\n</model>")
}

/// One mesh of all a part's colours, in which equal vertices are one, as a manifold needs.
fn object(
    id: usize,
    name: &str,
    parts: &[PlacedMesh<'_>],
    default: usize,
    out: &mut impl Write,
) -> io::Result<()> {
    let material = |part: &PlacedMesh<'_>| part.material.unwrap_or(default).min(default);
    let own = material(&parts[0]);
    writeln!(
        out,
        r#"<object id="{id}" type="model" name="{}" pid="{MATERIALS}" pindex="{own}"><mesh><vertices>"#,
        xml_text(name)
    )?;
    let (mut known, mut numbers) = (FxHashMap::default(), Vec::new());
    for part in parts {
        let numbers = numbers.push_mut(Vec::new());
        for position in
            (0..part.mesh.positions().len()).map(|index| part.position(index).to_array())
        {
            let next = known.len();
            if *numbers.push_mut(*known.entry(position.map(f64::to_bits)).or_insert(next)) == next {
                let [x, y, z] = position.map(Number);
                writeln!(out, r#"<vertex x="{x}" y="{y}" z="{z}"/>"#)?;
            }
        }
    }
    writeln!(out, "</vertices><triangles>")?;
    for (part, numbers) in parts.iter().zip(numbers) {
        let other = if material(part) == own {
            String::new()
        } else {
            format!(r#" pid="{MATERIALS}" p1="{}""#, material(part))
        };
        let triangles =
            part.triangles().map(|corners| corners.map(|(_, vertex)| numbers[vertex as usize]));
        for [a, b, c] in triangles.filter(|[a, b, c]| a != b && b != c && c != a) {
            writeln!(out, r#"<triangle v1="{a}" v2="{b}" v3="{c}"{other}/>"#)?;
        }
    }
    writeln!(out, "</triangles></mesh></object>")
}
