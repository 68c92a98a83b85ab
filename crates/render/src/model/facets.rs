//! A shape's facets, as the mesh that its levels are made from.

use std::sync::Arc;

use glam::DVec3;
use patchlight_patches::{Facets, PatchShape};
use patchlight_tessellate::{Group, Mesh, NORMAL_FLAT, Triangle, pack_normal};
use rayon::prelude::*;

use super::shape::ShapeIndex;
use crate::layout::MATERIAL_SHIFT;

/// All that it takes, so that it can go to another thread.
#[derive(Debug)]
pub(crate) struct Source {
    facets: Arc<Facets>,
    origin: DVec3,
    /// Each object's entry in the palette.
    materials: Vec<u32>,
}

impl Source {
    pub(crate) fn new(shape: &PatchShape, index: &ShapeIndex) -> Self {
        let facets = shape.facets.clone();
        Self { facets, origin: index.origin, materials: index.object_materials().collect() }
    }

    /// About the shape's origin, with `unit` as 1.
    pub(crate) fn mesh(&self, unit: f64) -> Mesh {
        let Self { facets, origin, materials } = self;
        let triangles = facets.triangles.par_iter().enumerate().map(|(k, facet)| {
            let object = facets.object(k);
            let normals =
                facets.shading_normals(k).map_or([NORMAL_FLAT; 3], |n| n.map(pack_normal));
            Triangle {
                corners: facet.corners,
                surfaces: normals
                    .map(|normal| materials[object as usize] << MATERIAL_SHIFT | normal),
                region: 2 * object + u32::from(facet.closed),
                error: 0.0,
            }
        });
        let group = |region: u32| Group { object: region / 2, is_closed: region % 2 == 1 };
        Mesh {
            positions: facets.points.iter().map(|&p| ((p - *origin) / unit).as_vec3()).collect(),
            triangles: triangles.collect(),
            lines: Vec::new(),
            regions: (0..2 * materials.len() as u32).map(group).collect(),
        }
    }
}
