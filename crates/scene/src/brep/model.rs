//! A scene in the terms of CAD programs: parts of solids and sheets, placed rigidly.

use glam::DVec4;
use patchlight_spline::BSpline;

use super::Brep;
use crate::{Assembly, Instance, Material};

/// What there is to write to a CAD file.
#[derive(Clone, Debug, Default)]
pub struct CadModel {
    /// The geometry.
    pub parts: Vec<Part>,
    /// Each names a part as its shape, only turns and moves it, and has no material.
    pub instances: Vec<Instance>,
    /// As in the scene.
    pub assemblies: Vec<Assembly>,
    /// As in the scene.
    pub materials: Vec<Material>,
    /// As in the scene.
    pub unit_m: Option<f64>,
    /// What the scene has and this has not, a sentence each.
    pub losses: Vec<String>,
}

/// A shape, as bodies and curves.
#[derive(Clone, Debug, Default)]
pub struct Part {
    /// That of its shape.
    pub name: String,
    /// The faces of all bodies, each with its own material. All loops are of edges.
    pub brep: Brep,
    /// Its solids and sheets.
    pub bodies: Vec<Body>,
    /// Curves that bound no face, each with its name and its material.
    pub curves: Vec<(String, Option<usize>, BSpline<DVec4>)>,
}

/// A solid, or open shells that have one name.
#[derive(Clone, Debug)]
pub struct Body {
    /// That of its first object.
    pub name: String,
    /// Indices of connected faces. A solid's first shell is its outside, and any others are voids.
    pub shells: Vec<Vec<usize>>,
    /// Whether its shells are closed.
    pub is_solid: bool,
}
