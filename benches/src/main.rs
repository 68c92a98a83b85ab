//! Benchmarks of Patchlight and its peers. `docs/performance.md` gives the method.

mod child;
mod field;
mod gpu;
mod peers;
mod pot;
mod rows;
mod stage;
mod table;

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Parser;
use clap::builder::PossibleValuesParser;
use tempfile::TempDir;

use crate::field::Net;
use crate::gpu::Gpu;

/// Measures Patchlight against its peers, and prints a Markdown table.
#[derive(Debug, Parser)]
#[command(bin_name = "benches/run")]
struct Args {
    /// The benchmarks to run [default: all]
    #[arg(value_name = "NAME", value_parser = PossibleValuesParser::new(rows::ALL.map(|b| b.0)))]
    names: Vec<String>,
    /// Bicubic patches, with z up, to use in place of the built-in pot
    #[arg(long, value_name = "FILE")]
    patches: Option<PathBuf>,
    /// A folder of STEP files, on which to compare with Open CASCADE and its static mesh
    #[arg(long, value_name = "FOLDER")]
    step: Option<PathBuf>,
    /// Runs as a child process that only loads a file
    #[arg(long, hide = true)]
    load: Option<PathBuf>,
    /// Runs as a child process that loads a file and draws it once
    #[arg(long, hide = true)]
    show: Option<PathBuf>,
    /// Runs as a child process, on a job in JSON
    #[arg(long, hide = true)]
    child: Option<String>,
}

/// What every benchmark is given.
#[derive(Debug)]
struct Setup {
    gpu: Gpu,
    /// The same adapter without the optional features, and so without the splat pass.
    plain_gpu: Gpu,
    /// The model that fields are made of.
    pot: Vec<Net>,
    step_folder: Option<PathBuf>,
    scratch: TempDir,
}

fn main() -> Result<()> {
    let args = Args::parse();
    if let Some(job) = &args.child {
        return child::serve(job);
    }
    if let Some(path) = &args.load {
        return child::serve_load(path);
    }
    if let Some(path) = &args.show {
        return child::serve_show(path);
    }
    let pot = args.patches.as_deref().map_or_else(|| Ok(pot::pot()), field::read)?;
    let setup = Setup {
        gpu: Gpu::open()?,
        plain_gpu: Gpu::with(wgpu::Features::empty())?,
        pot,
        step_folder: args.step,
        scratch: TempDir::new()?,
    };
    println!("Adapter: {}\n\n{}", setup.gpu.name(), table::HEADER);
    for (name, run) in rows::ALL {
        if args.names.is_empty() || args.names.iter().any(|wanted| wanted == name) {
            let rows = run(&setup).with_context(|| format!("the benchmark `{name}` failed"))?;
            rows.iter().for_each(|row| println!("{row}"));
        }
    }
    Ok(())
}
