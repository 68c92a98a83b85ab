//! `patchlight info`: all the work of loading, and what came of it.

use std::fmt;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use patchlight_patches::PatchSet;
use patchlight_scene::{Geometry, Node, NodeId, Scene, Shape, Tree};
use serde::Serialize;

use crate::document::Document;
use crate::flags::LoadFlags;
use crate::terminal::{self, grouped, rounded};

#[derive(clap::Args, Debug)]
pub(crate) struct Args {
    /// The models to read together
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    load: LoadFlags,
}

#[derive(Debug, Serialize)]
struct Report {
    name: String,
    objects: u64,
    instances: u64,
    /// Further instances, which count for nothing else.
    hidden: u64,
    annotations: u64,
    views: Vec<String>,
    materials: u64,
    faces: u64,
    patches: u64,
    curves: u64,
    open_edges: u64,
    joints: Joints,
    #[serde(rename = "box")]
    bounds: Bounds,
    load_ms: f64,
    warnings: Vec<String>,
    notes: Vec<String>,
    tree: Vec<Branch>,
}

/// A node, and what is shown below it.
#[derive(Debug, Serialize)]
struct Branch {
    name: String,
    part: String,
    children: Vec<Self>,
}

impl Branch {
    fn of(node: &Node, tree: &Tree, scene: &Scene) -> Option<Self> {
        let children: Vec<_> =
            tree.children(node).filter_map(|n| Self::of(n, tree, scene)).collect();
        let is_shown = !children.is_empty()
            || matches!(node.id, NodeId::Instance(k) if !scene.instances[k].hidden);
        is_shown.then(|| Self { name: node.name.clone(), part: node.part.clone(), children })
    }
}

/// The edges between two patches, by continuity.
#[derive(Debug, Serialize)]
struct Joints {
    g0: u64,
    g1: u64,
    g2: u64,
}

#[derive(Debug, Serialize)]
struct Bounds {
    min: [f64; 3],
    max: [f64; 3],
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let start = Instant::now();
    let Document { name, scene, patches, warnings, notes, .. } =
        Document::load(&args.files, &args.load)?;
    let load_ms = start.elapsed().as_secs_f64() * 1e3;
    let bounds = patches.bounds();
    let faces: Vec<_> = scene.shapes.iter().map(face_count).collect();
    let tree = Tree::new(&scene);
    let report = Report {
        name,
        objects: scene.shapes.iter().map(|shape| shape.objects.len() as u64).sum(),
        instances: patches.shown().count() as u64,
        hidden: scene.hidden_count() as u64,
        annotations: scene.instances.iter().filter(|instance| instance.is_annotation).count()
            as u64,
        views: scene.views.iter().map(|view| view.name.clone()).collect(),
        materials: scene.materials.len() as u64,
        faces: patches.shown().map(|instance| faces[instance.shape]).sum(),
        patches: patches.patch_count() as u64,
        curves: patches.curve_count() as u64,
        open_edges: patches.open_edge_count() as u64,
        joints: Joints::of(&patches),
        bounds: Bounds { min: bounds.min.into(), max: bounds.max.into() },
        load_ms,
        warnings,
        notes,
        tree: tree.roots().filter_map(|root| Branch::of(root, &tree, &scene)).collect(),
    };
    let text = if args.json { serde_json::to_string_pretty(&report)? } else { report.to_string() };
    terminal::result(&text)
}

impl Joints {
    fn of(patches: &PatchSet) -> Self {
        let [g0, g1, g2] = patches.joint_counts();
        Self { g0, g1, g2 }
    }
}

fn face_count(shape: &Shape) -> u64 {
    let counts = shape.objects.iter().map(|object| match &object.geometry {
        Geometry::Brep(brep) => brep.faces.len() as u64,
        _ => 0,
    });
    counts.sum()
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Bounds { min, max } = self.bounds;
        let size = [0, 1, 2].map(|axis| max[axis] - min[axis]);
        let extent = size.into_iter().fold(0.0, f64::max);
        let point = |point: [f64; 3]| point.map(|x| rounded(x, extent)).join(", ");
        let [g0, g1, g2] = [self.joints.g0, self.joints.g1, self.joints.g2].map(grouped);
        let rows = [
            ("objects", grouped(self.objects)),
            ("instances", grouped(self.instances)),
            ("materials", grouped(self.materials)),
            ("faces", grouped(self.faces)),
            ("patches", grouped(self.patches)),
            ("curves", grouped(self.curves)),
            ("open edges", grouped(self.open_edges)),
            ("joints", format!("{g0} G0, {g1} G1, {g2} G2")),
            ("box", format!("{}  to  {}", point(min), point(max))),
            ("size", point(size)),
            ("warnings", grouped(self.warnings.len() as u64)),
            ("loaded in", format!("{:.1} ms", self.load_ms)),
        ];
        writeln!(f, "{}", self.name)?;
        rows.iter().try_for_each(|(label, value)| writeln!(f, "  {label:<12}{value}"))
    }
}
