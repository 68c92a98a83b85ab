//! Turns trimmed faces into ordinary patches, whose sides run along the faces' shared edges.
//!
//! 1. `border` lists the curves that bound faces, `island` gives them their tolerances, and `sew`
//!    pairs the loose ones that agree.
//! 2. `trace` follows each through its face's domain, in the parameter that both its faces use.
//! 3. `outline` closes the traces into rings and finds their side, and `unroll` lays them flat.
//! 4. `divide` cuts the domain along iso-lines until every part has at most four smooth sides.
//! 5. `cell` makes a Bézier patch of each part: exactly for a rectangle of a spline surface, and
//!    otherwise by a fit to a millionth of the shape's diagonal.
//! 6. `check` judges the cells, and `attempt` tries again with a face that fails.
//! 7. `assemble` gathers the cells, and `complex` joins them along the borders and iso-lines.
//!
//! Which cells meet is carried along from step 1 and never judged from distances. So a solid comes
//! out closed even where its geometry is faulty.

mod accuracy;
mod assemble;
mod attempt;
mod border;
mod cell;
mod chart;
mod check;
mod divide;
mod even;
mod fit;
mod interval;
mod inverse;
mod invert;
mod island;
mod outline;
mod partition;
mod region;
mod ring;
mod sew;
mod split;
mod trace;
mod unroll;

use std::borrow::Cow;

use patchlight_scene::brep::{Brep, Face, Loop, Surface};
use patchlight_scene::{Geometry, Shape};

pub(crate) use self::accuracy::ACCURACY;
use self::border::{Borders, Bounded};
use crate::textured::Textured;
use crate::warning::Fault;
use crate::{PatchShape, Warning, complex};

/// Which of a shape's objects are handled here. Plain surfaces come along if there are trimmed
/// ones, so that the two can be sewn.
pub(crate) fn takes(shape: &Shape) -> impl Fn(&Geometry) -> bool + Sync + use<> {
    let any = shape.objects.iter().any(|object| matches!(object.geometry, Geometry::Brep(_)));
    move |geometry| any && matches!(geometry, Geometry::Brep(_) | Geometry::Surface(_))
}

/// The joined cells of all the shape's faces, if it has any.
pub(crate) fn cells(shape: &Shape, textured: &Textured) -> Option<(PatchShape, Vec<Warning>)> {
    let takes = takes(shape);
    let mut breps: Vec<_> = (0..)
        .zip(&shape.objects)
        .filter(|(_, object)| takes(&object.geometry) && !object.is_hole)
        .map(|(index, object)| (index, as_brep(&object.geometry)))
        .collect();
    if breps.is_empty() {
        return None;
    }
    breps.iter_mut().for_each(|(_, brep)| even::spread_knots(brep));
    let (mut borders, mut faces) = Borders::new(breps.iter().map(|(k, brep)| (*k, &**brep)));
    borders.is_textured = !textured.is_empty();
    let stated = breps.iter().map(|(_, brep)| brep.tolerance).fold(0.0, f64::max);
    island::set_tolerances(&mut borders, &mut faces, stated);
    sew::loose_borders(&mut borders);

    let (partitions, faults): (Vec<_>, Vec<_>) = attempt::all(&borders, &faces).into_iter().unzip();
    let partitions =
        faces.iter().zip(partitions).filter_map(|(face, partition)| Some((face, partition?)));
    let mut cells = complex::join(assemble::complex(&borders, partitions.collect()), 1.0);
    cells.cell_accuracy = faces.iter().map(|face| face.tolerances.fit).fold(0.0, f64::max);
    cells.arcs =
        (0..).zip(&borders.all).filter_map(|(k, border)| Some((k, border.arc()?))).collect();
    let warnings = faces.iter().zip(faults).filter_map(|(face, fault)| {
        let is_lost = || is_lost(face, &cells, &borders);
        let fault = fault.or_else(|| is_lost().then_some(Fault::Collapsed))?;
        let name = &shape.objects[face.object as usize].name;
        Some(Warning::of_face(face.face.number, [face.object, face.index], name, fault))
    });
    let warnings = warnings.collect();
    Some((cells, warnings))
}

/// Whether a face has no cells, though it is too large to have merged into a vertex.
fn is_lost(face: &Bounded, cells: &PatchShape, borders: &Borders) -> bool {
    let key = (face.object, face.index);
    cells.patches.binary_search_by_key(&key, |cell| (cell.object, cell.face)).is_err()
        && face.walks().any(|walk| borders[walk.border].length() > 10.0 * face.tolerances.near)
}

fn as_brep(geometry: &Geometry) -> Cow<'_, Brep> {
    let mut brep = Brep::default();
    match geometry {
        Geometry::Brep(brep) => return Cow::Borrowed(brep),
        Geometry::Surface(surface) => {
            let [u, v] = surface.knots().each_ref().map(|knots| knots.domain());
            let loops = vec![Loop::rectangle(u, v)];
            brep.faces.push(Face::new(Surface::Spline(surface.clone()), loops));
        }
        _ => {}
    }
    Cow::Owned(brep)
}
