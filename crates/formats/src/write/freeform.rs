//! Free-form OBJ, with every instance written out in world coordinates.

use std::io::{self, Write};
use std::path::Path;

use glam::{DAffine3, DVec3, DVec4};
use patchlight_scene::brep::Face;
use patchlight_scene::{
    Aabb, BezierPatch, Boundary, CageRules, Creasing, Geometry, Mesh, Object, Scene, Smoothing,
};
use patchlight_spline::{BSplineSurface, Knots, TensorPatch};

use super::loss::loss;
use super::mtl;
use super::region::{Arc, Region};
use super::words::{joined, obj_word, unweighted};
use crate::up;

/// A few lines of instances can ask for more than any disk.
const MAX_POINTS: usize = 100_000_000;

pub(super) fn losses(scene: &Scene) -> Vec<String> {
    let triangular = |object: &Object| {
        matches!(&object.geometry, Geometry::Patches(patches)
            if patches.iter().any(|patch| matches!(patch, BezierPatch::Triangle(_))))
    };
    let beta = |object: &Object| object.geometry.is_beta_spline();
    let cage =
        |o: &Object| matches!(&o.geometry, Geometry::Mesh(m) if m.smoothing() != Smoothing::None);
    let count = scene.shown().count();
    let is_mirrored = scene.shown().any(|instance| instance.transform.matrix3.determinant() < 0.0);
    let losses = [
        scene.camera.map(|_| "OBJ cannot keep the camera".to_owned()),
        (!scene.lights.is_empty()).then(|| "OBJ cannot keep the lights".to_owned()),
        scene.environment.as_ref().map(|_| "OBJ cannot keep the environment".to_owned()),
        (scene.has_textures() && is_mirrored)
            .then(|| "in OBJ, textures lie transposed on mirrored splines".to_owned()),
        (guessed_up(scene) != scene.up).then(|| "OBJ cannot keep the up direction".to_owned()),
        (count > 1).then(|| format!("OBJ has no instances, so all {count} are written in full")),
        loss(scene, "collapsed tensor patches replace the triangular patches", triangular),
        loss(scene, "B-spline points replace the Beta-spline's points, bias and tension", beta),
        loss(scene, "OBJ keeps the cage but not the kind of smoothing", cage),
        (rules(scene).any(|own| Some(own) != rules(scene).next()))
            .then(|| "OBJ gives all cages the rules of the first".to_owned()),
    ];
    losses.into_iter().flatten().collect()
}

/// Those of each mesh.
fn rules(scene: &Scene) -> impl Iterator<Item = CageRules> {
    let objects = scene.shapes.iter().flat_map(|shape| &shape.objects);
    objects.filter_map(|object| {
        if let Geometry::Mesh(mesh) = &object.geometry { Some(mesh.rules()) } else { None }
    })
}

/// The direction that reading the file will take for up.
fn guessed_up(scene: &Scene) -> DVec3 {
    let mut objects = scene.shapes.iter().flat_map(|shape| &shape.objects);
    if objects.any(|object| matches!(object.geometry, Geometry::Mesh(_))) {
        return DVec3::Y;
    }
    let hulls: Vec<_> = scene.shapes.iter().map(|shape| up::hull(&shape.objects)).collect();
    up::of_hull(Aabb::of(scene.shown().flat_map(|instance| {
        let corners = hulls.get(instance.shape).into_iter().flat_map(|hull| hull.corners());
        corners.map(|corner| instance.transform.transform_point3(corner))
    })))
}

pub(super) fn write(scene: &Scene, library: Option<&Path>, out: &mut dyn Write) -> io::Result<()> {
    let size = |objects: &[Object]| objects.iter().map(|o| o.geometry.point_count()).sum();
    let sizes: Vec<usize> = scene.shapes.iter().map(|shape| size(&shape.objects)).collect();
    if scene.shown().map(|i| sizes[i.shape]).fold(0, usize::saturating_add) > MAX_POINTS {
        let message = format!("the instances have more than {MAX_POINTS} control points in all");
        return Err(io::Error::other(message));
    }
    writeln!(out, "# Patchlight")?;
    if let Some(name) = library.and_then(Path::file_name) {
        writeln!(out, "mtllib {}", name.display())?;
    }
    let materials = mtl::names(scene);
    let mut writer = Writer {
        out,
        transform: DAffine3::IDENTITY,
        vertices: 0,
        normals: 0,
        texture_points: 0,
        parameters: 0,
        curves: 0,
        faces: 0,
    };
    let rules = rules(scene).next().unwrap_or_default();
    if let Some(number) = Boundary::NAMED
        .iter()
        .position(|rule| rule.1 == rules.boundary)
        .filter(|&number| number != 1)
    {
        writeln!(writer.out, "t interpolateboundary 1/0/0 {number}")?;
    }
    if rules.creasing == Creasing::Chaikin {
        writeln!(writer.out, "t creasemethod 0/0/1 chaikin")?;
    }
    for instance in scene.shown() {
        writer.transform = instance.transform;
        for object in &scene.shapes[instance.shape].objects {
            let names = [instance.name.as_str(), &object.name];
            let names: Vec<_> = names.into_iter().filter(|name| !name.is_empty()).collect();
            writeln!(writer.out, "\no {}", obj_word(&names.join("."), "object"))?;
            let select = |out: &mut dyn Write, of_face: Option<usize>| {
                let material = instance.material.or(of_face).or(object.material);
                let name = material.map_or(mtl::NONE, |i| &materials[i]);
                library.map_or(Ok(()), |_| writeln!(out, "usemtl {name}"))
            };
            if let Geometry::Brep(brep) = &object.geometry {
                for face in &brep.faces {
                    select(writer.out, face.material)?;
                    writer.face(face)?;
                }
            } else {
                select(writer.out, None)?;
                writer.geometry(&object.geometry.without_beta())?;
            }
        }
    }
    Ok(())
}

struct Writer<'a> {
    out: &'a mut dyn Write,
    transform: DAffine3,
    /// How many `v`, `vn`, `vt`, `vp` and `curv2` statements have been written.
    vertices: usize,
    normals: usize,
    texture_points: usize,
    parameters: usize,
    curves: usize,
    /// And how many `f`.
    faces: usize,
}

/// One parameter of a curve or surface.
struct Axis<'a> {
    degree: usize,
    domain: [f64; 2],
    parameters: &'a [f64],
}

impl<'a> Axis<'a> {
    fn of(knots: &'a Knots) -> Self {
        Self { degree: knots.degree(), domain: knots.domain(), parameters: knots.values() }
    }
}

impl Writer<'_> {
    fn geometry(&mut self, geometry: &Geometry) -> io::Result<()> {
        match geometry {
            Geometry::Patches(patches) => patches.iter().try_for_each(|patch| match patch {
                BezierPatch::Tensor(patch) => self.patch(patch),
                BezierPatch::Triangle(patch) => self.patch(&patch.to_tensor()),
            }),
            Geometry::Surface(surface) => self.spline(surface, ""),
            Geometry::Curve(curve) => {
                self.element("bspline", "curv", &[Axis::of(curve.knots())], curve.points(), "")
            }
            Geometry::Mesh(mesh) => self.mesh(mesh),
            _ => Err(io::Error::other("OBJ cannot hold this kind of geometry")),
        }
    }

    fn spline(&mut self, surface: &BSplineSurface<DVec4>, trims: &str) -> io::Result<()> {
        let [u, v] = surface.knots();
        self.surface("bspline", [u, v].map(Axis::of), surface.points(), v.point_count(), trims)
    }

    fn face(&mut self, face: &Face) -> io::Result<()> {
        let refusal = || io::Error::other("OBJ cannot hold a face that is not a trimmed spline");
        let Region { surface, loops } = Region::of(face).ok_or_else(refusal)?;
        let mut trims = String::new();
        for (index, parts) in loops.iter().enumerate() {
            trims += if index == 0 { "\ntrim" } else { "\nhole" };
            for part in parts {
                trims += &self.part(part, face.reversed != self.is_mirrored())?;
            }
        }
        self.spline(&if face.reversed { surface.transposed() } else { surface }, &trims)
    }

    /// Writes a `curv2`, with u and v `swapped` or not, and returns a loop's words for it.
    fn part(&mut self, (curve, range): &Arc, swapped: bool) -> io::Result<String> {
        let rational = curve.points().iter().any(|point| point.w != 1.0);
        for &point in curve.points() {
            let DVec3 { x, y, .. } = unweighted(point);
            let values = if swapped { [y, x, point.w] } else { [x, y, point.w] };
            writeln!(self.out, "vp {}", joined(&values[..2 + usize::from(rational)], " ")?)?;
        }
        let (rat, knots) = (if rational { "rat " } else { "" }, curve.knots());
        write!(self.out, "cstype {rat}bspline\ndeg {}\ncurv2", knots.degree())?;
        (1..=curve.points().len())
            .try_for_each(|k| write!(self.out, " {}", self.parameters + k))?;
        writeln!(self.out, "\nparm u {}\nend", joined(knots.values(), " ")?)?;
        self.parameters += curve.points().len();
        self.curves += 1;
        Ok(format!(" {} {}", joined(range, " ")?, self.curves))
    }

    fn patch(&mut self, patch: &TensorPatch<DVec4>) -> io::Result<()> {
        let axis = |degree| Axis { degree, domain: [0.0, 1.0], parameters: &[0.0, 1.0] };
        self.surface(
            "bezier",
            patch.degrees().map(axis),
            patch.points(),
            patch.degrees()[1] + 1,
            "",
        )
    }

    /// OBJ has u running fastest. Under a mirror u and v swap, so that the outside stays outside.
    fn surface(
        &mut self,
        basis: &str,
        [u, v]: [Axis<'_>; 2],
        points: &[DVec4],
        row_length: usize,
        trims: &str,
    ) -> io::Result<()> {
        if self.is_mirrored() {
            return self.element(basis, "surf", &[v, u], points, trims);
        }
        let columns = (0..row_length).flat_map(|j| points[j..].iter().step_by(row_length));
        self.element(basis, "surf", &[u, v], &columns.copied().collect::<Vec<_>>(), trims)
    }

    fn element(
        &mut self,
        basis: &str,
        keyword: &str,
        axes: &[Axis<'_>],
        points: &[DVec4],
        trims: &str,
    ) -> io::Result<()> {
        let rational = points.iter().any(|point| point.w != 1.0);
        let first = self.vertices + 1;
        for &point in points {
            self.vertex(unweighted(point), rational.then_some(point.w))?;
        }
        write!(self.out, "cstype {}{basis}\ndeg", if rational { "rat " } else { "" })?;
        axes.iter().try_for_each(|axis| write!(self.out, " {}", axis.degree))?;
        write!(self.out, "\n{keyword}")?;
        axes.iter().try_for_each(|axis| write!(self.out, " {}", joined(&axis.domain, " ")?))?;
        (first..=self.vertices).try_for_each(|index| write!(self.out, " {index}"))?;
        for (name, axis) in ["u", "v"].iter().zip(axes) {
            write!(self.out, "\nparm {name} {}", joined(axis.parameters, " ")?)?;
        }
        writeln!(self.out, "{trims}\nend")
    }

    fn mesh(&mut self, mesh: &Mesh) -> io::Result<()> {
        let (first_vertex, first_normal) = (self.vertices + 1, self.normals + 1);
        mesh.positions().iter().try_for_each(|&position| self.vertex(position, None))?;
        let world_from_normal = self.transform.matrix3.inverse().transpose();
        for &normal in mesh.normals() {
            writeln!(self.out, "vn {}", joined(&(world_from_normal * normal).to_array(), " ")?)?;
        }
        self.normals += mesh.normals().len();
        for point in mesh.texture_points() {
            writeln!(self.out, "vt {}", joined(&point.to_array(), " ")?)?;
        }
        let first_texture_point = self.texture_points + 1;
        self.texture_points += mesh.texture_points().len();

        let (mut first_corner, mirrored) = (0, self.is_mirrored());
        for (index, face) in (0..).zip(mesh.faces()) {
            let corners = first_corner..first_corner + face.len();
            let smooth = face.len() > 2 && corners.clone().all(|c| mesh.corner_normal(c).is_some());
            write!(self.out, "{}", if face.len() > 2 { "f" } else { "l" })?;
            for i in (0..face.len()).map(|i| if mirrored { face.len() - 1 - i } else { i }) {
                write!(self.out, " {}", first_vertex + face[i] as usize)?;
                match mesh.texture_indices().get(first_corner + i) {
                    Some(&k) => write!(self.out, "/{}", first_texture_point + k as usize)?,
                    None if smooth => write!(self.out, "/")?,
                    None => {}
                }
                if smooth {
                    let normal = mesh.normal_indices()[first_corner + i] as usize;
                    write!(self.out, "/{}", first_normal + normal)?;
                }
            }
            writeln!(self.out)?;
            if face.len() > 2 && mesh.holes().binary_search(&index).is_ok() {
                writeln!(self.out, "t hole 1/0/0 {}", self.faces)?;
            }
            self.faces += usize::from(face.len() > 2);
            first_corner = corners.end;
        }
        let from_zero = |vertex: u32| first_vertex - 1 + vertex as usize;
        for &(ends, sharpness) in mesh.creases() {
            let [a, b] = ends.map(from_zero);
            writeln!(self.out, "t crease 2/1/0 {a} {b} {}", sharpness.min(10.0))?;
        }
        for &(vertex, sharpness) in mesh.sharp_vertices() {
            writeln!(self.out, "t corner 1/1/0 {} {}", from_zero(vertex), sharpness.min(10.0))?;
        }
        Ok(())
    }

    fn vertex(&mut self, position: DVec3, weight: Option<f64>) -> io::Result<()> {
        self.vertices += 1;
        let values = self.transform.transform_point3(position).extend(weight.unwrap_or(1.0));
        let count = if weight.is_some() { 4 } else { 3 };
        writeln!(self.out, "v {}", joined(&values.to_array()[..count], " ")?)
    }

    fn is_mirrored(&self) -> bool {
        self.transform.matrix3.determinant() < 0.0
    }
}
