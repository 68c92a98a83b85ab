//! How an object was made, so that an edit can change that and make it again.

mod curve;
mod sweep;

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec4};
use patchlight_spline::Error;

pub use self::curve::{CurveForm, Interpolation, Stops};
pub use self::sweep::Sweep;
use crate::{BezierPatch, Geometry};

/// The table of a scene file that defines something.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Definition {
    /// 0 for the outermost file, and another number for each that it includes.
    pub file: usize,
    /// The key of the table.
    pub key: String,
}

/// A curve that is drawn, or that surfaces are made from.
#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    /// Where it is defined.
    pub definition: Definition,
    /// What it is.
    pub form: CurveForm,
}

/// What makes a geometry.
#[derive(Clone, Debug, PartialEq)]
pub enum Recipe {
    /// A curve.
    Curve(Source),
    /// A surface with control points of its own.
    Given(Definition, Geometry),
    /// A surface that is made from curves.
    Swept(Sweep, Vec<Source>),
}

/// A recipe and its symmetric copies. All the objects that it makes share it, and lie in a row.
#[derive(Debug, PartialEq)]
pub struct Construction {
    recipe: Recipe,
    maps: Vec<DMat3>,
    made: Vec<Geometry>,
}

impl Recipe {
    /// The curves that it needs.
    pub fn sources(&self) -> &[Source] {
        match self {
            Self::Curve(source) => std::slice::from_ref(source),
            Self::Given(..) => &[],
            Self::Swept(_, sources) => sources,
        }
    }

    pub(crate) fn sources_mut(&mut self) -> &mut [Source] {
        match self {
            Self::Curve(source) => std::slice::from_mut(source),
            Self::Given(..) => &mut [],
            Self::Swept(_, sources) => sources,
        }
    }

    /// Follows it.
    pub fn geometry(&self) -> Result<Geometry, Error> {
        match self {
            Self::Curve(source) => source.form.geometry(),
            Self::Given(_, geometry) => Ok(geometry.clone()),
            Self::Swept(sweep, sources) => {
                let curves = sources.iter().map(|source| source.form.spline());
                sweep.surface(&curves.collect::<Result<Vec<_>, _>>()?).map(Geometry::Surface)
            }
        }
    }
}

impl Construction {
    /// `geometry` is what the recipe makes, and `maps` are the identity and the other turns and
    /// mirrors of its symmetry.
    pub fn new(recipe: Recipe, geometry: &Geometry, maps: Vec<DMat3>) -> Arc<Self> {
        Arc::new(Self { made: copies(geometry, &maps), recipe, maps })
    }

    /// What makes the first copy.
    pub fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    pub(crate) fn made(&self) -> &[Geometry] {
        &self.made
    }

    pub(crate) fn maps(&self) -> &[DMat3] {
        &self.maps
    }

    /// Whether it says no more than the geometry does: it is a curve with its own control points.
    pub fn is_plain(&self) -> bool {
        matches!(self.recipe, Recipe::Curve(Source { form: CurveForm::Plain(_), .. }))
    }
}

/// The images of a geometry under turns and mirrors. Those of Bézier patches stay one geometry.
pub fn copies(geometry: &Geometry, maps: &[DMat3]) -> Vec<Geometry> {
    let images = maps.iter().map(|&map| image(geometry, map));
    if !matches!(geometry, Geometry::Patches(_)) {
        return images.collect();
    }
    let patches = |image| if let Geometry::Patches(patches) = image { patches } else { Vec::new() };
    vec![Geometry::Patches(images.flat_map(patches).collect())]
}

/// The loops of trimmed faces must lie in their domains.
pub(crate) fn image(geometry: &Geometry, map: DMat3) -> Geometry {
    let moved = |point: DVec4| (map * point.truncate()).extend(point.w);
    match geometry {
        _ if map == DMat3::IDENTITY => geometry.clone(),
        Geometry::Patches(patches) => {
            let images = patches.iter().map(|patch| match patch {
                BezierPatch::Tensor(patch) => BezierPatch::Tensor(patch.map(moved)),
                BezierPatch::Triangle(patch) => BezierPatch::Triangle(patch.map(moved)),
            });
            Geometry::Patches(images.collect())
        }
        Geometry::Surface(surface) => Geometry::Surface(surface.map(moved)),
        Geometry::Curve(curve) => Geometry::Curve(curve.map(moved)),
        Geometry::BetaSurface(surface) => Geometry::BetaSurface(surface.map(moved)),
        Geometry::BetaCurve(curve) => Geometry::BetaCurve(curve.map(moved)),
        Geometry::Mesh(mesh) => Geometry::Mesh(mesh.turned(map)),
        Geometry::Brep(brep) => {
            let mut brep = brep.clone();
            for face in &mut brep.faces {
                face.surface = face.surface.transformed(&DAffine3::from_mat3(map)).into();
                face.reversed ^= map.determinant() < 0.0;
            }
            Geometry::Brep(brep)
        }
    }
}
