//! `patchlight measure`: exact sizes of the model, and of the faces nearest to some points.

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use glam::DVec3;
use patchlight_patches::{Element, FaceMeasure, Hit, SurfaceForm};
use patchlight_scene::Tree;
use serde::Serialize;

use crate::document::Document;
use crate::flags::{LoadFlags, UsageError};
use crate::terminal::{self, plain};
use crate::values;

#[derive(clap::Args, Debug)]
pub(crate) struct Args {
    /// The models to measure together
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Also measure the face nearest to this point. With two, their distance and angle
    #[arg(long, value_name = "X,Y,Z", value_parser = values::point, allow_hyphen_values = true)]
    at: Vec<DVec3>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    load: LoadFlags,
}

#[derive(Debug, Serialize)]
struct Report {
    name: String,
    /// In metres, if the file says.
    unit_m: Option<f64>,
    area: f64,
    volume: Option<f64>,
    centroid: [f64; 3],
    #[serde(rename = "box")]
    bounds: Bounds,
    faces: Vec<Face>,
    #[serde(flatten)]
    pair: Option<Pair>,
    warnings: Vec<String>,
}

#[derive(Debug, Serialize)]
struct Bounds {
    min: [f64; 3],
    max: [f64; 3],
}

#[derive(Debug, Default, Serialize)]
struct Face {
    kind: &'static str,
    node: String,
    point: [f64; 3],
    area: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    radius: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    major_radius: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    half_angle: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    center: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    axis: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    normal: Option<[f64; 3]>,
}

#[derive(Debug, Serialize)]
struct Pair {
    distance: f64,
    points: [[f64; 3]; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    center_distance: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    angle: Option<f64>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    if args.at.len() > 2 {
        return Err(UsageError("--at may be given at most twice").into());
    }
    let Document { name, scene, patches, warnings, .. } = Document::load(&args.files, &args.load)?;
    ensure!(patches.patch_count() > 0, "{name}: there are only curves, and no surface to measure");
    let (mass, tree) = (patches.mass_properties(), Tree::new(&scene));
    let nearest = |&point: &DVec3| {
        patches.nearest(point).with_context(|| format!("{name}: no face is near {point}"))
    };
    let hits: Vec<Hit> = args.at.iter().map(nearest).collect::<Result<_>>()?;
    let face = |hit: &Hit| {
        let node = tree.node(hit.node).map(|node| tree.path(node)).unwrap_or_default();
        Some(Face {
            node,
            point: hit.point.into(),
            ..Face::of(&patches.measure_face(&scene, hit.node, hit.face)?)
        })
    };
    let relation = <[Hit; 2]>::try_from(&hits[..])
        .ok()
        .and_then(|both| patches.relation(&scene, both.map(Element::from)));
    let report = Report {
        unit_m: scene.unit_m,
        area: mass.area,
        volume: mass.volume,
        centroid: mass.centroid.into(),
        bounds: Bounds { min: mass.bounds.min.into(), max: mass.bounds.max.into() },
        faces: hits
            .iter()
            .map(face)
            .collect::<Option<_>>()
            .with_context(|| format!("{name}: a face cannot be measured"))?,
        pair: relation.map(|relation| Pair {
            distance: relation.distance,
            points: relation.points.map(Into::into),
            center_distance: relation.centers.map(|[a, b]| a.distance(b)),
            angle: relation.angle_deg,
        }),
        name,
        warnings,
    };
    terminal::result(&if args.json {
        serde_json::to_string_pretty(&report)?
    } else {
        report.text()?
    })
}

impl Face {
    fn of(measure: &FaceMeasure) -> Self {
        let form = measure.form;
        let face = Self {
            kind: form.name(),
            area: measure.area,
            axis: form.axis().map(Into::into),
            ..Self::default()
        };
        match form {
            SurfaceForm::Plane { normal, .. } => Self { normal: Some(normal.into()), ..face },
            SurfaceForm::Cylinder { center, radius, .. }
            | SurfaceForm::Sphere { center, radius } => {
                Self { center: Some(center.into()), radius: Some(radius), ..face }
            }
            SurfaceForm::Cone { apex, half_angle, .. } => Self {
                center: Some(apex.into()),
                half_angle: Some(half_angle.to_degrees()),
                ..face
            },
            SurfaceForm::Torus { center, major_radius, minor_radius, .. } => Self {
                center: Some(center.into()),
                radius: Some(minor_radius),
                major_radius: Some(major_radius),
                ..face
            },
            _ => face,
        }
    }
}

impl Report {
    fn text(&self) -> Result<String> {
        let size = DVec3::from(self.bounds.max) - DVec3::from(self.bounds.min);
        let symbol = [(1e-3, " mm"), (1e-2, " cm"), (1.0, " m"), (0.0254, " in"), (0.3048, " ft")];
        let unit =
            symbol.iter().find(|known| Some(known.0) == self.unit_m).map_or("", |known| known.1);
        // Seven digits, of the model's size or of the value itself.
        let number = |x: f64, scale: f64| terminal::rounded(x, scale / 100.0);
        let length = |x: f64| number(x, size.max_element()) + unit;
        let power =
            |x: f64, power: &str| number(x, x) + unit + if unit.is_empty() { "" } else { power };
        let point =
            |point: [f64; 3]| point.map(|x| number(x, size.max_element())).join(", ") + unit;
        let direction = |vector: [f64; 3]| vector.map(|x| number(x, 1.0)).join(", ");
        let degrees = |angle: f64| number(angle, 100.0) + "°";

        let mut text = String::new();
        let mut block = |title: &str, rows: Vec<(&str, Option<String>)>| {
            writeln!(text, "{}", plain(title))?;
            let mut rows = rows.into_iter().filter_map(|(label, value)| Some((label, value?)));
            rows.try_for_each(|(label, value)| writeln!(text, "  {label:<14}{}", plain(&value)))
        };
        let volume = self
            .volume
            .map_or("none: the model is not closed".to_owned(), |volume| power(volume, "³"));
        block(
            &self.name,
            vec![
                ("size", Some(point(size.into()))),
                ("area", Some(power(self.area, "²"))),
                ("volume", Some(volume)),
                ("centroid", Some(point(self.centroid))),
            ],
        )?;
        for face in &self.faces {
            block(
                &format!("{} at {}", face.kind, point(face.point)),
                vec![
                    ("part", Some(face.node.clone()).filter(|node| !node.is_empty())),
                    ("diameter", face.radius.map(|radius| length(2.0 * radius))),
                    ("major radius", face.major_radius.map(length)),
                    ("half angle", face.half_angle.map(degrees)),
                    (
                        if face.half_angle.is_some() { "apex" } else { "centre" },
                        face.center.map(point),
                    ),
                    ("axis", face.axis.map(direction)),
                    ("normal", face.normal.map(direction)),
                    ("area", Some(power(face.area, "²"))),
                ],
            )?;
        }
        if let Some(pair) = &self.pair {
            let [from, to] = pair.points.map(DVec3::from);
            block(
                "between them",
                vec![
                    ("distance", Some(length(pair.distance))),
                    ("x, y, z", Some(point((to - from).into()))),
                    ("centres", pair.center_distance.map(length)),
                    ("angle", pair.angle.map(degrees)),
                ],
            )?;
        }
        Ok(text)
    }
}
