//! From polygons with colours to objects, each of which has one material.

use std::path::Path;

use glam::{DVec2, DVec3, Vec3};
use patchlight_scene::{Geometry, Material, Mesh, Object};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Diagnostic;
use crate::color::{from_hex, to_hex};
use crate::warnings::Warnings;

/// Each colour is an object, and a frame has room for about twice as many.
const MAX_COLORS: usize = 512;

/// One mesh as its file has it, unchecked.
#[derive(Debug, Default)]
pub(crate) struct Polygons {
    pub(crate) positions: Vec<DVec3>,
    pub(crate) sizes: Vec<u32>,
    pub(crate) corners: Vec<u32>,
    /// For each vertex, or none.
    pub(crate) normals: Vec<DVec3>,
    /// Likewise.
    pub(crate) texture_points: Vec<DVec2>,
    /// Linear, for each vertex, or none.
    pub(crate) vertex_colors: Vec<Vec3>,
    /// As sRGB `0xRRGGBB`, for each face up to the last that has one.
    pub(crate) colors: Vec<Option<u32>>,
}

/// The materials of a file, which gains one for each colour of a face.
#[derive(Debug, Default)]
pub(crate) struct Palette {
    pub(crate) materials: Vec<Material>,
    known: FxHashMap<(Option<usize>, u32), usize>,
}

impl Palette {
    /// The material `base`, in another colour.
    pub(crate) fn tinted(&mut self, base: Option<usize>, hex: u32) -> usize {
        *self.known.entry((base, hex)).or_insert_with(|| {
            let mut material = base.map(|base| self.materials[base].clone()).unwrap_or_default();
            (material.name, material.color) = (format!("color_{hex:06x}"), from_hex(hex));
            self.materials.push(material);
            self.materials.len() - 1
        })
    }
}

impl Polygons {
    pub(crate) fn add_face(&mut self, corners: &[u32], color: Option<u32>) {
        if color.is_some() {
            self.colors.resize(self.sizes.len(), None);
            self.colors.push(color);
        }
        self.sizes.push(corners.len() as u32);
        self.corners.extend_from_slice(corners);
    }

    /// An object for each colour. Faces without one have `material`. Faulty faces are left out.
    pub(crate) fn into_objects(
        self,
        name: &str,
        material: Option<usize>,
        palette: &mut Palette,
        (file, warnings): (&Path, &mut Warnings),
    ) -> Vec<Object> {
        let mut warn = |message: String| warnings.push(|| Diagnostic::new(file, message));
        let is_sound =
            |&corner: &u32| self.positions.get(corner as usize).is_some_and(|p| p.is_finite());
        let is_whole = self.positions.iter().all(|p| p.is_finite())
            && self.sizes.iter().all(|&size| size > 1)
            && self.corners.iter().all(|&k| (k as usize) < self.positions.len());
        let mut groups: Vec<(Option<u32>, Self)> = Vec::new();
        if is_whole && self.colors.is_empty() && self.vertex_colors.is_empty() {
            groups.push((None, self));
        } else {
            let (mut rest, mut faces, mut faulty) = (&self.corners[..], Vec::new(), Vec::new());
            let mut is_blended = false;
            for (index, &size) in self.sizes.iter().enumerate() {
                let face = rest.split_off(..size as usize).unwrap_or_default();
                if face.len() < 2 || !face.iter().all(is_sound) {
                    faulty.push(index);
                    continue;
                }
                let colors =
                    face.iter().filter_map(|&corner| self.vertex_colors.get(corner as usize));
                is_blended |= colors.clone().any(|color| Some(color) != colors.clone().next());
                let mean = (!self.vertex_colors.is_empty())
                    .then(|| to_hex(colors.sum::<Vec3>() / face.len() as f32));
                faces.push((self.colors.get(index).copied().flatten().or(mean), face));
            }
            if let Some(first) = faulty.first() {
                warn(format!(
                    "faces whose vertices are missing or not finite are left out: {}, from number {first} on",
                    faulty.len()
                ));
            }
            if is_blended {
                warn("colours that vary across a face are drawn as their mean".into());
            }
            if let Some(count) = round_colors(&mut faces) {
                warn(format!("its {count} colours are rounded to at most {MAX_COLORS}"));
            }
            faces.sort_by_key(|face| face.0);
            let mut numbers = vec![u32::MAX; self.positions.len()];
            groups.extend(
                faces
                    .chunk_by(|a, b| a.0 == b.0)
                    .map(|same| (same[0].0, self.part(same, &mut numbers))),
            );
        }
        let object = |(color, mut part): (Option<u32>, Self)| {
            part.normals
                .iter_mut()
                .filter(|normal| !normal.is_finite())
                .for_each(|normal| *normal = DVec3::ZERO);
            let indices =
                (part.normals.len() == part.positions.len()).then(|| part.corners.clone());
            let is_mapped = part.texture_points.len() == part.positions.len()
                && part.texture_points.iter().all(|point| point.is_finite());
            let of_texture = is_mapped.then(|| part.corners.clone());
            let mut mesh = Mesh::new(part.positions, part.sizes, part.corners)
                .ok()
                .filter(|mesh| mesh.face_count() > 0)?;
            if let Some(indices) = indices {
                mesh = mesh.with_normals(part.normals, indices).ok()?;
            }
            if let Some(indices) = of_texture {
                mesh = mesh.with_texture_points(part.texture_points, indices).ok()?;
            }
            let mut object = Object::new(name, Geometry::Mesh(mesh));
            object.material = color.map(|hex| palette.tinted(material, hex)).or(material);
            Some(object)
        };
        groups.into_iter().filter_map(object).collect()
    }

    /// Some sound faces, with just their vertices. `numbers` is all `u32::MAX`, before and after.
    fn part(&self, faces: &[(Option<u32>, &[u32])], numbers: &mut [u32]) -> Self {
        let mut part = Self {
            sizes: faces.iter().map(|face| face.1.len() as u32).collect(),
            ..Self::default()
        };
        let corners = faces.iter().flat_map(|face| face.1).map(|&corner| corner as usize);
        for corner in corners.clone() {
            if numbers[corner] == u32::MAX {
                numbers[corner] = part.positions.len() as u32;
                part.positions.push(self.positions[corner]);
                part.normals.extend(self.normals.get(corner));
                part.texture_points.extend(self.texture_points.get(corner));
            }
            part.corners.push(numbers[corner]);
        }
        corners.for_each(|corner| numbers[corner] = u32::MAX);
        part
    }
}

/// Drops low bits until few enough colours are left. If it does, says how many there were.
fn round_colors(faces: &mut [(Option<u32>, &[u32])]) -> Option<usize> {
    let distinct: FxHashSet<_> = faces.iter().filter_map(|face| face.0).collect();
    let rounded = |hex: u32, bits: u32| {
        (hex & (0x01_0101 * (0xff >> bits << bits))) | (0x01_0101 * (1 << bits >> 1))
    };
    let fits = |&bits: &u32| {
        distinct.iter().map(|&hex| rounded(hex, bits)).collect::<FxHashSet<_>>().len() <= MAX_COLORS
    };
    let bits = (0..8).find(fits).filter(|&bits| bits > 0)?;
    faces.iter_mut().for_each(|face| face.0 = face.0.map(|hex| rounded(hex, bits)));
    Some(distinct.len())
}
