//! Turns polygon cages into the patches of their smooth surfaces.
//!
//! All of a shape's meshes with one scheme and its rules form one [`Cage`], which `mend` makes a manifold. Each
//! scheme lays a [`CellComplex`] over it, so which patches meet is known from the
//! cage and never judged from distances.

mod cage;
mod catmull_clark;
mod charts;
mod doo_sabin;
mod drag;
mod loop_scheme;
mod mend;
mod pn;
mod seam;
mod triangles;

use patchlight_scene::{Geometry, Mesh, Shape, Smoothing};

use self::cage::Cage;
use crate::complex::{self, CellComplex};
use crate::textured::Textured;
use crate::{Patch, PatchShape, Warning};

/// The new forms of the patches that moving vertices changes, each with its index in `shape`, unless
/// the edit changes more than their forms.
pub(crate) fn moved(
    shape: &PatchShape,
    before: &Shape,
    after: &Shape,
) -> Option<Vec<(usize, Patch)>> {
    let [old, new] = [before, after].map(|shape| {
        let mut all = cages(shape);
        all.retain(|cage| takes(cage[0].1));
        all
    });
    (old.len() == new.len()).then_some(())?;
    let mut moved = Vec::new();
    for (old, new) in old.iter().zip(&new).filter(|(old, new)| old != new) {
        moved.extend(drag::moved(shape, old, new, |patch| is_drawn(after, patch))?);
    }
    Some(moved)
}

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
pub(crate) fn surfaces(
    shape: &Shape,
    textured: &Textured,
) -> impl Iterator<Item = (PatchShape, Vec<Warning>)> {
    cages(shape).into_iter().filter_map(|meshes| {
        let smoothing = meshes[0].1.smoothing();
        let patches = scheme(smoothing)?;
        let is_textured =
            meshes.iter().any(|(k, mesh)| textured.has(*k) && !mesh.texture_points().is_empty());
        let (mut cage, faults) = Cage::new(&meshes, is_textured);
        let warnings = faults.into_iter().map(|(object, fault)| {
            Warning::of_object(object as usize, &shape.objects[object as usize].name, fault)
        });
        let mut complex = charts::patches(&mut cage, smoothing, patches);
        // A patch with no sides is dropped in joining.
        complex.coedges.retain(|coedge| is_drawn(shape, &complex.patches[coedge.cell as usize]));
        Some((complex::join(complex, 0.0), warnings.collect()))
    })
}

/// The meshes that make each cage, with the indices of their objects.
fn cages(shape: &Shape) -> Vec<Vec<(u32, &Mesh)>> {
    let mut cages = Vec::<Vec<(u32, &Mesh)>>::new();
    for (index, object) in (0..).zip(&shape.objects) {
        let Geometry::Mesh(mesh) = &object.geometry else { continue };
        let kind = |mesh: &Mesh| (mesh.smoothing(), mesh.rules());
        match cages.iter_mut().find(|cage| kind(cage[0].1) == kind(mesh)) {
            Some(cage) => cage.push((index, mesh)),
            None => cages.push(vec![(index, mesh)]),
        }
    }
    cages
}

fn is_drawn(shape: &Shape, patch: &Patch) -> bool {
    shape.objects.get(patch.object as usize).is_some_and(|object| !object.is_hole)
}
