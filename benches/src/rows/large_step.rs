//! How the time and memory to load a STEP file grow with its size.

use std::fmt::Display;

use anyhow::{Result, ensure};

use crate::Setup;
use crate::child::Load;
use crate::table::{Figure, Row, Target};

pub(super) fn run(setup: &Setup) -> Result<Vec<Row>> {
    let path = setup.scratch.path().join("washers.step");
    let load = |megabytes: usize| {
        std::fs::write(&path, washers(megabytes * 1_000_000))?;
        let load = Load::of(&path)?;
        ensure!(load.warnings == 0, "the generated file did not load whole");
        Ok(load)
    };
    let (small, large) = (load(10)?, load(100)?);
    let mut rows = vec![Row {
        what: "Load time, 100 MB of STEP".to_owned(),
        against: "10 MB",
        ours: Figure::Ms(large.ms),
        theirs: Figure::Ms(small.ms),
        target: Target::AtMost(12.0),
    }];
    for (size, load) in [(10.0, small), (100.0, large)] {
        rows.extend(load.peak_mb.map(|peak| Row {
            what: format!("Peak memory, {size} MB of STEP"),
            against: "the file's size",
            ours: Figure::Megabytes(peak),
            theirs: Figure::Megabytes(size),
            target: if size < 100.0 { Target::None } else { Target::AtMost(8.0) },
        }));
    }
    Ok(rows)
}

/// A file of about this size, with a part for each washer.
fn washers(bytes: usize) -> String {
    let mut file = Writer { text: "ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n".into(), count: 0 };
    let unit = file.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))");
    let context = file.add(format!(
        "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({unit}))\
         REPRESENTATION_CONTEXT('',''))"
    ));
    let mut index = 0;
    while file.text.len() < bytes {
        let solid = file.washer([index % 200, index / 200].map(|k| 5.0 * f64::from(k)));
        file.add(format!("ADVANCED_BREP_SHAPE_REPRESENTATION('washer',({solid}),{context})"));
        index += 1;
    }
    file.text + "ENDSEC;\nEND-ISO-10303-21;\n"
}

struct Writer {
    text: String,
    count: usize,
}

impl Writer {
    /// Writes an entity, and returns a reference to it.
    fn add(&mut self, entity: impl Display) -> String {
        self.count += 1;
        self.text += &format!("#{}={entity};\n", self.count);
        format!("#{}", self.count)
    }

    fn point(&mut self, [x, y, z]: [f64; 3]) -> String {
        self.add(format!("CARTESIAN_POINT('',({x:.12},{y:.12},{z:.12}))"))
    }

    fn frame(&mut self, origin: [f64; 3]) -> String {
        let origin = self.point(origin);
        let [z, x] = ["0.,0.,1.", "1.,0.,0."].map(|d| self.add(format!("DIRECTION('',({d}))")));
        self.add(format!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    fn rim(&mut self, [x, y, z]: [f64; 3], radius: f64) -> String {
        let (frame, start) = (self.frame([x, y, z]), self.point([x + radius, y, z]));
        let circle = self.add(format!("CIRCLE('',{frame},{radius:?})"));
        let vertex = self.add(format!("VERTEX_POINT('',{start})"));
        self.add(format!("EDGE_CURVE('',{vertex},{vertex},{circle},.T.)"))
    }

    /// The face between two rims, of which it runs along the first and against the second.
    fn face(&mut self, surface: String, sense: &str, [along, against]: [&String; 2]) -> String {
        let [first, second] = [(along, ".T."), (against, ".F.")].map(|(edge, way)| {
            let used = self.add(format!("ORIENTED_EDGE('',*,*,{edge},{way})"));
            let outline = self.add(format!("EDGE_LOOP('',({used}))"));
            self.add(format!("FACE_BOUND('',{outline},.T.)"))
        });
        let surface = self.add(surface);
        self.add(format!("ADVANCED_FACE('',({first},{second}),{surface},{sense})"))
    }

    fn washer(&mut self, [x, y]: [f64; 2]) -> String {
        let [low, high] = [0.0, 0.5].map(|z| [1.0, 2.0].map(|radius| self.rim([x, y, z], radius)));
        let [bottom, top, bore, side] = [0.0, 0.5, 0.0, 0.0].map(|z| self.frame([x, y, z]));
        let faces = [
            self.face(format!("PLANE('',{bottom})"), ".F.", [&low[0], &low[1]]),
            self.face(format!("PLANE('',{top})"), ".T.", [&high[1], &high[0]]),
            self.face(format!("CYLINDRICAL_SURFACE('',{bore},1.)"), ".F.", [&high[0], &low[0]]),
            self.face(format!("CYLINDRICAL_SURFACE('',{side},2.)"), ".T.", [&low[1], &high[1]]),
        ];
        let shell = self.add(format!("CLOSED_SHELL('',({}))", faces.join(",")));
        self.add(format!("MANIFOLD_SOLID_BREP('',{shell})"))
    }
}
