//! Builds and runs the programs in `peers/` that several benchmarks share.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use glam::{DVec3, Vec3};
use patchlight_testkit::Triangles;
use rustc_hash::FxHashMap;
use serde::Deserialize;

use crate::Setup;
use crate::child::output;

/// The tolerance of a mesh that is made once, as a share of the diagonal. That is half a pixel in a
/// view of the whole.
pub(crate) const TOLERANCE: f64 = 5e-4;
const LIBRARIES: [&str; 8] =
    ["TKSTEP", "TKXSBase", "TKMesh", "TKTopAlgo", "TKBRep", "TKG3d", "TKMath", "TKernel"];
/// The cosine of 40°. Triangles that meet at less than that share their vertices in a static mesh.
const SMOOTH: f32 = 0.766;

#[derive(Debug)]
pub(crate) struct OpenGl(PathBuf);

impl OpenGl {
    /// `None`, with a warning, where there is no EGL.
    pub(crate) fn build(setup: &Setup, name: &str, source: &str) -> Result<Option<Self>> {
        if !cfg!(target_os = "linux") {
            eprintln!("warning: the OpenGL peers need Linux, so their rows are left out");
            return Ok(None);
        }
        let program = setup.scratch.path().join(name);
        std::fs::write(program.with_file_name("gl_stage.h"), include_str!("../peers/gl_stage.h"))?;
        std::fs::write(program.with_extension("c"), source)?;
        let flags = ["-O2", "-lEGL", "-lGL", "-lm", "-o"];
        output(Command::new("cc").arg(program.with_extension("c")).args(flags).arg(&program))?;
        Ok(Some(Self(program)))
    }

    pub(crate) fn frame_ms(&self, setup: &Setup, file: &Path, numbers: &[f64]) -> Result<f64> {
        #[derive(Deserialize)]
        struct Report {
            frame_ms: f64,
            renderer: String,
        }
        let printed =
            output(Command::new(&self.0).arg(file).args(numbers.iter().map(f64::to_string)))?;
        let Report { frame_ms, renderer } = serde_json::from_slice(&printed)?;
        if renderer != setup.gpu.info.name {
            eprintln!("warning: OpenGL calls its adapter {renderer:?}; check that it is the same");
        }
        Ok(frame_ms)
    }
}

/// A viewer that draws a static buffer.
#[derive(Debug)]
pub(crate) struct StaticMesh(OpenGl);

impl StaticMesh {
    pub(crate) fn build(setup: &Setup) -> Result<Option<Self>> {
        Ok(OpenGl::build(setup, "gl_mesh", include_str!("../peers/gl_mesh.c"))?.map(Self))
    }

    /// Of an orbit that starts at `eye`.
    pub(crate) fn frame_ms(
        &self,
        setup: &Setup,
        mesh: &Triangles,
        [eye, target]: [DVec3; 2],
    ) -> Result<f64> {
        let (mut vertices, mut indices) = (Vec::<[Vec3; 2]>::new(), Vec::<u32>::new());
        let mut known = FxHashMap::<[u32; 3], Vec<u32>>::default();
        for corners @ [a, b, c] in mesh.0.iter().map(|triangle| triangle.map(|p| p.as_vec3())) {
            let normal = (b - a).cross(c - a).normalize_or_zero();
            for position in corners {
                let here = known.entry(position.to_array().map(f32::to_bits)).or_default();
                let alike = here.iter().find(|&&k| vertices[k as usize][1].dot(normal) > SMOOTH);
                indices.push(alike.copied().unwrap_or_else(|| {
                    here.push(vertices.len() as u32);
                    vertices.push([position, normal]);
                    vertices.len() as u32 - 1
                }));
            }
        }
        let (path, counts) = (setup.scratch.path().join("mesh"), [vertices.len(), indices.len()]);
        let words = [&counts.map(|count| count as u32), bytemuck::cast_slice(&vertices), &indices];
        std::fs::write(&path, bytemuck::cast_slice(&words.concat()))?;
        self.0.frame_ms(setup, &path, [eye.to_array(), target.to_array()].as_flattened())
    }
}

#[derive(Debug)]
pub(crate) struct OpenCascade(PathBuf);

/// What reading and meshing took.
#[derive(Debug, Deserialize)]
pub(crate) struct Meshed {
    pub(crate) ms: f64,
    pub(crate) tolerance: f64,
    pub(crate) triangles: f64,
}

impl OpenCascade {
    pub(crate) fn build(setup: &Setup) -> Result<Self> {
        let program = setup.scratch.path().join("occt");
        let source = program.with_extension("cpp");
        std::fs::write(&source, include_str!("../peers/occt.cpp"))?;
        let mut compiler = Command::new("c++");
        compiler.args(["-O2", "-w", "-I/usr/include/opencascade", "-o"]).args([&program, &source]);
        output(compiler.args(LIBRARIES.map(|name| format!("-l{name}"))))?;
        Ok(Self(program))
    }

    pub(crate) fn mesh(&self, step: &Path, out: Option<&Path>) -> Result<Meshed> {
        let printed = output(Command::new(&self.0).arg(step).arg(TOLERANCE.to_string()).args(out))?;
        Ok(serde_json::from_slice(&printed)?)
    }

    pub(crate) fn triangles(&self, step: &Path) -> Result<Triangles> {
        let out = self.0.with_extension("triangles");
        self.mesh(step, Some(&out))?;
        let bytes = std::fs::read(out)?;
        let triangles =
            bytes.chunks_exact(size_of::<[DVec3; 3]>()).map(bytemuck::pod_read_unaligned);
        Ok(Triangles(triangles.collect()))
    }
}

pub(crate) fn step_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = folder.read_dir().with_context(|| format!("cannot list {folder:?}"))?;
    let mut files = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|path| {
        let extension = path.extension().unwrap_or_default();
        ["step", "stp"].iter().any(|known| extension.eq_ignore_ascii_case(known))
    });
    files.sort();
    Ok(files)
}
