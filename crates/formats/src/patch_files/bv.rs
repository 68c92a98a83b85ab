use glam::DVec4;
use patchlight_scene::{BezierPatch, Geometry, Material, Mesh, Object, Scene};
use patchlight_spline::TrianglePatch;
use rustc_hash::FxHashMap;

use super::bpt::tensor;
use super::numbers::{MAX_CREDIBLE_DEGREE, Numbers};
use super::tokens::whole;
use crate::text::Text;
use crate::warnings::Warnings;
use crate::words::plain_name;
use crate::{Diagnostic, color, up};

const POLYHEDRON: usize = 1;
const TRIANGLE: usize = 3;
const SQUARE_TENSOR: usize = 4;
const TENSOR: usize = 5;
const RATIONAL_TENSOR: usize = 8;
const TRIANGLE_WITH_NORMALS: usize = 9;
const TENSOR_WITH_NORMALS: usize = 10;
const RATIONAL_TRIANGLE: usize = 11;

/// All records under one name and colour, wherever they lie in the file.
#[derive(Default)]
struct Group {
    name: String,
    color: Option<usize>,
    patches: Vec<BezierPatch>,
    meshes: Vec<Mesh>,
}

pub(crate) fn read(text: Text<'_>, warnings: &mut Warnings) -> Result<Scene, Diagnostic> {
    let name = text.file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let mut groups = vec![Group { name, ..Group::default() }];
    let mut numbers = Numbers::new(text, warnings)?;
    match read_groups(&mut numbers, &mut groups) {
        Err(error) if numbers.refused => return Err(error),
        Err(error) => warnings.push_last(error),
        Ok(()) => {}
    }

    let (mut objects, mut materials) = (Vec::new(), Vec::new());
    for Group { name, color, patches, meshes } in groups {
        let material = color.map(|number| {
            materials.push(Material::new(&name, color::of_group(number)));
            materials.len() - 1
        });
        let patches = (!patches.is_empty()).then_some(Geometry::Patches(patches));
        for geometry in patches.into_iter().chain(meshes.into_iter().map(Geometry::Mesh)) {
            let mut object = Object::new(&name, geometry);
            object.material = material;
            objects.push(object);
        }
    }
    let up = up::guess(&objects);
    let mut scene = Scene::from_objects(objects);
    (scene.materials, scene.up) = (materials, up);
    Ok(scene)
}

fn read_groups(numbers: &mut Numbers<'_, '_>, groups: &mut Vec<Group>) -> Result<(), Diagnostic> {
    let mut known = FxHashMap::default();
    let (mut current, mut points) = (0, Vec::new());
    while numbers.has_more()? {
        let Some(line) = numbers.line_after("group") else {
            read_record(numbers, &mut groups[current], &mut points)?;
            continue;
        };
        let (first, rest) = line.split_once([' ', '\t']).unwrap_or((line, ""));
        let (color, name) = first.parse().map_or((None, line), |n| (Some(n), rest.trim_start()));
        current = *known.entry((color, name.to_owned())).or_insert_with(|| {
            let color = color.or(Some(groups.len()));
            groups.push(Group { name: plain_name(name), color, ..Group::default() });
            groups.len() - 1
        });
    }
    Ok(())
}

fn read_record(
    numbers: &mut Numbers<'_, '_>,
    group: &mut Group,
    points: &mut Vec<DVec4>,
) -> Result<(), Diagnostic> {
    const EXPECTED: &str = "a kind of record (1, 3, 4, 5, 8, 9, 10 or 11)";
    // The normals of kinds 9 and 10 are passed over: shading shows the surface as it is.
    match numbers.whole(EXPECTED)? {
        POLYHEDRON => group.meshes.extend(read_polyhedron(numbers, points)?),
        kind @ (TRIANGLE | RATIONAL_TRIANGLE | TRIANGLE_WITH_NORMALS) => {
            let degree = numbers.degree()?;
            let has_normals = kind == TRIANGLE_WITH_NORMALS;
            let normals = if has_normals { triangular(numbers.any_degree()?) } else { 0 };
            numbers.points(triangular(degree), kind == RATIONAL_TRIANGLE, points)?;
            numbers.points(normals, false, &mut Vec::new())?;
            if numbers.end_record() {
                let patch =
                    TrianglePatch::new(degree, &points[..]).map_err(|e| numbers.error(e))?;
                group.patches.push(BezierPatch::Triangle(patch));
            }
        }
        kind @ (SQUARE_TENSOR | TENSOR | RATIONAL_TENSOR | TENSOR_WITH_NORMALS) => {
            let m = numbers.degree()?;
            let n = if kind == SQUARE_TENSOR { m } else { numbers.degree()? };
            let normals = match kind {
                TENSOR_WITH_NORMALS => (numbers.any_degree()? + 1) * (numbers.any_degree()? + 1),
                _ => 0,
            };
            numbers.points((m + 1) * (n + 1), kind == RATIONAL_TENSOR, points)?;
            numbers.points(normals, false, &mut Vec::new())?;
            if numbers.end_record() {
                group.patches.push(tensor(numbers, [m, n], points)?);
            }
        }
        _ => return Err(numbers.unexpected(EXPECTED)),
    }
    Ok(())
}

fn read_polyhedron(
    numbers: &mut Numbers<'_, '_>,
    points: &mut Vec<DVec4>,
) -> Result<Option<Mesh>, Diagnostic> {
    let vertex_count = numbers.whole("the number of vertices")?;
    let face_count = numbers.whole("the number of faces")?;
    numbers.points(vertex_count, false, points)?;
    let (mut sizes, mut indices) = (Vec::new(), Vec::new());
    for _ in 0..face_count {
        let size = numbers.whole("the size of a face")?;
        if size < 3 {
            numbers.spoil(|word| format!("a face needs at least 3 vertices, not {word}"));
        }
        sizes.push(size as u32);
        for _ in 0..size {
            let index = numbers.whole("the index of a vertex")?;
            if index >= vertex_count {
                numbers.spoil(|word| format!("there is no vertex {word} among {vertex_count}"));
            }
            indices.push(index as u32);
        }
    }
    if !numbers.end_record() || sizes.is_empty() {
        return Ok(None);
    }
    let positions = points.iter().map(|point| point.truncate()).collect();
    Mesh::new(positions, sizes, indices).map(Some).map_err(|error| numbers.error(error))
}

fn triangular(degree: usize) -> usize {
    (degree + 1) * (degree + 2) / 2
}

/// Whether these numbers could be the start of a `.bv` file.
pub(super) fn is_plausible(values: &[f64]) -> bool {
    walk(values).is_some_and(|(records, end)| records > 1 || end == values.len())
}

/// Whether these numbers are whole records and nothing else.
pub(super) fn is_filled_by(values: &[f64]) -> bool {
    walk(values).is_some_and(|(_, end)| end == values.len())
}

/// Steps from record to record, up to the end or a `group` line. Returns the number of records
/// and where they end.
fn walk(values: &[f64]) -> Option<(usize, usize)> {
    const LONGEST_HEADER: usize = 5;
    let count = |at: usize| whole(*values.get(at)?);
    let (mut records, mut at) = (0, 0);
    while at + LONGEST_HEADER < values.len() && !values[at].is_nan() {
        let degree = |i| count(at + i).filter(|&degree| degree <= MAX_CREDIBLE_DEGREE);
        let grid = |i| Some((degree(i)? + 1) * (degree(i + 1)? + 1));
        at += match count(at)? {
            POLYHEDRON => {
                let faces = at + 3 + 3 * count(at + 1)?;
                let face = |at, _| Some(at + 1 + count(at).filter(|&size| size >= 3)?);
                (0..count(at + 2)?).try_fold(faces, face)? - at
            }
            TRIANGLE => 2 + 3 * triangular(degree(1)?),
            RATIONAL_TRIANGLE => 2 + 4 * triangular(degree(1)?),
            TRIANGLE_WITH_NORMALS => 3 + 3 * (triangular(degree(1)?) + triangular(degree(2)?)),
            SQUARE_TENSOR => 2 + 3 * (degree(1)? + 1).pow(2),
            TENSOR => 3 + 3 * grid(1)?,
            RATIONAL_TENSOR => 3 + 4 * grid(1)?,
            TENSOR_WITH_NORMALS => 5 + 3 * (grid(1)? + grid(3)?),
            _ => return None,
        };
        records += 1;
    }
    Some((records, at))
}
