//! Turns polygon cages into the patches of their smooth surfaces.
//!
//! All of a shape's meshes with one scheme form one [`Cage`], which `mend` makes a manifold. Each
//! scheme lays a [`CellComplex`] over it, so which patches meet is known from the
//! cage and never judged from distances.

mod cage;
mod catmull_clark;
mod doo_sabin;
mod loop_scheme;
mod mend;
mod pn;
mod seam;
mod triangles;

use patchlight_scene::{Geometry, Mesh, Shape, Smoothing};

use self::cage::Cage;
use crate::complex::{self, CellComplex};
use crate::{PatchShape, Warning};

/// What lays the patches of a scheme.
fn scheme(smoothing: Smoothing) -> Option<fn(&Cage) -> CellComplex> {
    match smoothing {
        Smoothing::CatmullClark => Some(catmull_clark::patches),
        Smoothing::DooSabin => Some(doo_sabin::patches),
        Smoothing::Loop => Some(loop_scheme::patches),
        Smoothing::Pn => Some(pn::patches),
        _ => None,
    }
}

/// Whether a mesh's polygons are handled here.
pub(crate) fn takes(mesh: &Mesh) -> bool {
    scheme(mesh.smoothing()).is_some()
}

/// The joined patches of each of the shape's cages.
pub(crate) fn surfaces(shape: &Shape) -> impl Iterator<Item = (PatchShape, Vec<Warning>)> {
    Smoothing::ALL.iter().filter_map(|&smoothing| {
        let meshes = (0..).zip(&shape.objects).filter_map(|(k, object)| match &object.geometry {
            Geometry::Mesh(mesh) if mesh.smoothing() == smoothing => Some((k, mesh)),
            _ => None,
        });
        let meshes: Vec<_> = meshes.collect();
        let patches = scheme(smoothing).filter(|_| !meshes.is_empty())?;
        let (cage, faults) = Cage::new(&meshes);
        let warnings = faults.into_iter().map(|(object, fault)| {
            Warning::of_object(object as usize, &shape.objects[object as usize].name, fault)
        });
        let mut complex = patches(&cage);
        // A patch with no sides is dropped in joining.
        let is_hole =
            |cell: u32| shape.objects[complex.patches[cell as usize].object as usize].is_hole;
        complex.coedges.retain(|coedge| !is_hole(coedge.cell));
        Some((complex::join(complex, 0.0), warnings.collect()))
    })
}
