//! The `patchlight` program: a viewer for spline surfaces, and commands that need no display.
//!
//! ```text
//! patchlight model.obj
//! patchlight render model.obj -o model.png
//! ```

mod commands;
mod document;
mod flags;
mod gpu;
mod picture;
mod pipeline_cache;
mod terminal;
mod values;
mod viewer;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Draws Bézier and NURBS surfaces straight from their control points, on the GPU.
///
/// Without a command, opens the files in a window.
#[derive(Debug, Parser)]
#[command(name = "patchlight", version, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    window: viewer::Args,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Draw a picture, with no display needed
    Render(commands::render::Args),
    /// Save the GPU's triangles as .obj, .stl or .glb
    Mesh(commands::mesh::Args),
    /// Save the splines as a .toml scene or free-form .obj, with no GPU needed
    Convert(commands::convert::Args),
    /// Cut with parallel planes, and save the curves as .svg or .obj
    Section(commands::section::Args),
    /// Print counts, box, open edges and warnings, with no GPU needed
    Info(commands::info::Args),
    /// Time the frames of one turn around the model
    Bench(commands::bench::Args),
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let outcome = match cli.command {
        Some(Command::Render(args)) => commands::render::run(&args),
        Some(Command::Mesh(args)) => commands::mesh::run(&args),
        Some(Command::Convert(args)) => commands::convert::run(&args),
        Some(Command::Section(args)) => commands::section::run(&args),
        Some(Command::Info(args)) => commands::info::run(&args),
        Some(Command::Bench(args)) => commands::bench::run(&args),
        None => viewer::run(cli.window),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    terminal::error(&error);
    ExitCode::from(if error.is::<flags::UsageError>() { 2 } else { 1 })
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn the_flags_are_consistent() {
        super::Cli::command().debug_assert();
    }
}
