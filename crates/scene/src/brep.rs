//! Trimmed faces, as CAD programs describe shapes.
//!
//! A [`Face`] is the part of a [`Surface`] that its [`Loop`]s enclose. Faces that name the same
//! [`Edge`] meet along it. Any other borders are sewn where they agree within the tolerance.
//!
//! ```
//! use glam::{DAffine3, DVec3};
//! use patchlight_scene::brep::{Brep, Curve, Face, Loop, Segment, Surface};
//!
//! // A square washer.
//! let hole = Curve::Ellipse { center: DVec3::ZERO, axes: [DVec3::X, DVec3::Y] };
//! let loops = vec![
//!     Loop::rectangle([-2.0, 2.0], [-2.0, 2.0]),
//!     Loop::Domain(vec![Segment::new(hole, [0.0, std::f64::consts::TAU])]),
//! ];
//! let mut washer = Brep::default();
//! washer.faces.push(Face::new(Surface::Plane(DAffine3::IDENTITY), loops));
//! ```

mod chain;
mod curve;
mod model;
mod surface;

use std::sync::Arc;

use glam::{DVec2, DVec3};

#[doc(hidden)]
pub use self::chain::chain_order;
#[doc(hidden)]
pub use self::curve::moved;
pub use self::curve::{Curve, Segment};
#[doc(hidden)]
pub use self::model::{Body, CadModel, Part};
pub use self::surface::Surface;
use crate::Net;

/// Faces, and the edges and vertices that they share.
///
/// Nothing is checked here. A face that makes no sense is left out of the patches, with a warning.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Brep {
    /// The points at which edges end.
    pub vertices: Vec<DVec3>,
    /// The curves along which faces meet.
    pub edges: Vec<Edge>,
    /// The faces.
    pub faces: Vec<Face>,
    /// The distance within which the file takes two points for one; 0 if it does not say.
    pub tolerance: f64,
}

/// The part of a curve from one vertex to another, in the direction of its parameter.
///
/// On a closed curve it may pass the place where the parameter starts again, and with the same
/// vertex at both ends it goes once round.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// The curve, in space.
    pub curve: Curve,
    /// Its start and its end, as indices into [`Brep::vertices`].
    pub vertices: [u32; 2],
}

/// A trimmed surface.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Face {
    /// What it lies on.
    pub surface: Arc<Surface>,
    /// Whether its outside is opposite to the surface's normal, ∂S/∂u × ∂S/∂v.
    pub reversed: bool,
    /// Its outline and its holes, in any order. With none, it is the whole surface.
    ///
    /// Seen from outside, the face lies to the left of each loop. That is relied on only where the
    /// surface leaves a choice, as a sphere or a torus does. Seams and poles need no edges.
    pub loops: Vec<Loop>,
    /// An index into [`Scene::materials`](crate::Scene::materials) that overrides the object's.
    pub material: Option<usize>,
    /// How its file numbers it, for messages; 0 if it does not.
    pub number: u64,
}

/// A closed chain of curves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Loop {
    /// Indices into [`Brep::edges`], each with whether the loop runs against that edge.
    Edges(Vec<(u32, bool)>),
    /// Curves in space, on or near the surface.
    Space(Vec<Segment>),
    /// Curves in the surface's domain, with u as x and v as y. Gaps are closed by straight lines.
    Domain(Vec<Segment>),
}

impl Brep {
    /// The control nets of the spline surfaces.
    pub(crate) fn net(&self) -> Net {
        let mut net = Net::default();
        for face in &self.faces {
            if let Surface::Spline(surface) = &*face.surface {
                net.add_grid(surface.points(), surface.counts()[1]);
            }
        }
        net
    }

    /// The vertices, and the control points of the spline surfaces.
    pub(crate) fn point_count(&self) -> usize {
        let of_face = |face: &Face| match &*face.surface {
            Surface::Spline(surface) => surface.points().len(),
            _ => 0,
        };
        self.vertices.len() + self.faces.iter().map(of_face).sum::<usize>()
    }
}

impl Edge {
    /// The part of `curve` from the first vertex to the second.
    pub fn new(curve: Curve, vertices: [u32; 2]) -> Self {
        Self { curve, vertices }
    }
}

impl Face {
    /// A face whose outside is the side of the surface's normal.
    pub fn new(surface: impl Into<Arc<Surface>>, loops: Vec<Loop>) -> Self {
        Self { surface: surface.into(), reversed: false, loops, material: None, number: 0 }
    }
}

impl Loop {
    /// The outline of a rectangle in the domain.
    pub fn rectangle([u0, u1]: [f64; 2], [v0, v1]: [f64; 2]) -> Self {
        let corners = [(u0, v0), (u1, v0), (u1, v1), (u0, v1)].map(|c| DVec2::from(c).extend(0.0));
        Self::Domain((0..4).map(|k| Segment::line(corners[k], corners[(k + 1) % 4])).collect())
    }
}
