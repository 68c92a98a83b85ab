//! Turns polygon cages into the patches of their smooth surfaces.
//!
//! All of a shape's meshes with one scheme and its rules form one [`Cage`], which `mend` makes a manifold. Each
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
    let mut cages = Vec::<Vec<(u32, &Mesh)>>::new();
    for (index, object) in (0..).zip(&shape.objects) {
        let Geometry::Mesh(mesh) = &object.geometry else { continue };
        let kind = |mesh: &Mesh| (mesh.smoothing(), mesh.rules());
        match cages.iter_mut().find(|cage| kind(cage[0].1) == kind(mesh)) {
            Some(cage) => cage.push((index, mesh)),
            None => cages.push(vec![(index, mesh)]),
        }
    }
    cages.into_iter().filter_map(|meshes| {
        let patches = scheme(meshes[0].1.smoothing())?;
        let (cage, faults) = Cage::new(&meshes);
        let warnings = faults.into_iter().map(|(object, fault)| {
            Warning::of_object(object as usize, &shape.objects[object as usize].name, fault)
        });
        let mut complex = patches(&cage);
        // A patch with no sides is dropped in joining.
        let is_hole = |cell: u32| {
            shape
                .objects
                .get(complex.patches[cell as usize].object as usize)
                .is_none_or(|object| object.is_hole)
        };
        complex.coedges.retain(|coedge| !is_hole(coedge.cell));
        Some((complex::join(complex, 0.0), warnings.collect()))
    })
}
