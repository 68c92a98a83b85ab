//! Plain steps of subdivision, each over a whole mesh.

mod adjacency;
mod charts;
mod dual;
mod polygons;
mod primal;

use self::adjacency::Adjacency;
use self::polygons::Polygons;
use crate::refine::{RefineError, check_size};
use crate::{Boundary, Creasing, Mesh, Smoothing};

impl Mesh {
    /// This cage after `times` steps of its [`smoothing`](Self::smoothing) scheme: a finer cage of
    /// the same surface, with what remains of its creases, and without normals. Texture
    /// coordinates are subdivided too, except by Doo-Sabin, which drops them.
    ///
    /// A mesh that is not the cage of a subdivision surface stays as it is.
    ///
    /// ```
    /// use glam::DVec3;
    /// use patchlight_scene::{Mesh, Smoothing};
    ///
    /// let triangle = Mesh::from_triangles(vec![DVec3::X, DVec3::Y, DVec3::Z], vec![0, 1, 2])?;
    /// assert_eq!(triangle.with_smoothing(Smoothing::Loop).refined(2)?.face_count(), 16);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn refined(&self, times: u32) -> Result<Self, RefineError> {
        let step: fn(&Adjacency<'_>, Creasing) -> Polygons = match self.smoothing() {
            Smoothing::CatmullClark => primal::catmull_clark,
            Smoothing::Loop => primal::loop_step,
            Smoothing::DooSabin => |cage, _| dual::doo_sabin(cage),
            Smoothing::None | Smoothing::Pn => return Ok(self.clone()),
        };
        if times == 0 || self.refined_size(1.0) == 0.0 {
            return Ok(self.clone());
        }
        check_size(times, |parts| self.refined_size(parts))?;
        let mut polygons = Polygons::of(self);
        polygons.close_seams(Adjacency::new(&polygons).borders());
        let mut rules = self.rules();
        match rules.boundary {
            Boundary::EdgeAndCorner => polygons.pin_lone_corners(),
            Boundary::EdgeOnly => {}
            // The finer faces along the border are not all that was left out.
            Boundary::None => {
                polygons.open_faces_on(&Adjacency::new(&polygons).borders());
                rules.boundary = Boundary::EdgeOnly;
            }
        }
        if self.smoothing() == Smoothing::Loop {
            polygons.triangulate();
        }
        // A Doo-Sabin step makes faces across the seams.
        let is_mapped = !polygons.texture.is_empty() && self.smoothing() != Smoothing::DooSabin;
        let mut charts = is_mapped.then(|| charts::charts(&Adjacency::new(&polygons)));
        for cage in charts.iter_mut().chain([&mut polygons]) {
            for _ in 0..times {
                *cage = step(&Adjacency::new(cage), rules.creasing);
            }
        }
        let mut first = 0;
        for face in self.faces() {
            if let &[a, b] = face {
                polygons.add_line([a, b].map(|end| self.positions()[end as usize]));
                let at = |corner| self.corner_texture_point(corner).unwrap_or_default().extend(0.0);
                charts.iter_mut().for_each(|charts| charts.add_line([first, first + 1].map(at)));
            }
            first += face.len();
        }
        let mesh = polygons.into_mesh()?.with_smoothing(self.smoothing()).with_rules(rules);
        let Some(Polygons { points, corners, .. }) = charts else { return Ok(mesh) };
        let points = points.into_iter().map(|point| point.truncate()).collect();
        mesh.with_texture_points(points, corners).map_err(|_| RefineError::Overflow)
    }

    /// About how many vertices there are once each edge is in `parts`; 0 if it is not refined.
    pub(crate) fn refined_size(&self, parts: f64) -> f64 {
        let corners: usize = self.faces().map(<[u32]>::len).filter(|&size| size > 2).sum();
        match self.smoothing() {
            Smoothing::None | Smoothing::Pn => 0.0,
            _ => corners as f64 / 4.0 * parts * parts,
        }
    }
}
