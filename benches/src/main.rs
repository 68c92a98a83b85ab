//! Benchmarks of Patchlight and its peers. `docs/performance.md` gives the method.

mod gpu;
mod rows;
mod table;

use anyhow::Result;
use clap::Parser;
use clap::builder::PossibleValuesParser;

use crate::gpu::Gpu;

/// Measures Patchlight against its peers, and prints a Markdown table.
#[derive(Debug, Parser)]
#[command(bin_name = "benches/run")]
struct Args {
    /// The benchmarks to run [default: all]
    #[arg(value_name = "NAME", value_parser = PossibleValuesParser::new(rows::ALL.map(|b| b.0)))]
    names: Vec<String>,
}

/// What every benchmark is given.
#[derive(Debug)]
struct Setup {
    gpu: Gpu,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let setup = Setup { gpu: Gpu::open()? };
    println!("Adapter: {}\n\n{}", setup.gpu.name(), table::HEADER);
    for (name, run) in rows::ALL {
        if args.names.is_empty() || args.names.iter().any(|wanted| wanted == name) {
            run(&setup)?.iter().for_each(|row| println!("{row}"));
        }
    }
    Ok(())
}
