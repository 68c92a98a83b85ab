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
mod modes;
mod pictures;
mod pipeline_cache;
#[cfg(any(target_os = "linux", windows))]
mod relaunch;
mod signals;
mod terminal;
mod values;
mod viewer;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// Draws Bézier and NURBS surfaces straight from their control points, on the GPU.
///
/// Without a command, opens the files in a window.
#[derive(Debug, Parser)]
#[command(name = "patchlight", version, args_conflicts_with_subcommands = true)]
#[command(after_help = examples(&[
    "part.step",
    "cage.obj --smooth catmull-clark --nets",
    "render part.step -o part.png --mode zebra",
    "mesh part.step -o part.stl --tolerance 0.01",
    "info part.step",
]))]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    window: viewer::Args,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Draw a picture, with no display needed
    #[command(after_help = examples(&[
        "render part.step -o part.png --size 1920x1080 --shadows",
        "render hull.toml -o hull.png --mode gaussian --eye 4,-5,3",
        "render arch.toml -o arch.svg --view top --construction 0.4 --basis",
        "render part.step -o part.gif --turntable 60",
    ]))]
    Render(commands::render::Args),
    /// Save triangles as .obj, .stl, .glb or .3mf
    #[command(after_help = examples(&[
        "mesh part.step -o part.stl --tolerance 0.01",
        "mesh vase.toml -o view.glb --eye 4,-5,3 --pixel-error 1",
    ]))]
    Mesh(commands::mesh::Args),
    /// Save the splines as .step, a .toml scene or free-form .obj, with no GPU needed
    #[command(after_help = examples(&[
        "convert teapot.bpt -o teapot.step",
        "convert vase.toml -o vase.obj --refine 2",
    ]))]
    Convert(commands::convert::Args),
    /// Cut with parallel planes, and save the curves as .svg or .obj
    #[command(after_help = examples(&[
        "section hull.toml --normal x --every 0.5 -o stations.svg",
        "section part.step --normal 0,1,1 --at -2,0,2.5 -o cuts.obj",
    ]))]
    Section(commands::section::Args),
    /// Print counts, box, open edges and warnings, with no GPU needed
    #[command(after_help = examples(&["info part.step", "info part.step --strict --json"]))]
    Info(commands::info::Args),
    /// Print exact area, volume, radii, distances and angles, with no GPU needed
    #[command(after_help = examples(&["measure part.step", "measure board.step --only U1 --json", "measure part.step --at 0,5,9 --at 31,12,9"]))]
    Measure(commands::measure::Args),
    /// Time the frames of one turn around the model
    #[command(after_help = examples(&[
        "bench part.step --frames 60",
        "bench part.step --json --csv frames.csv",
    ]))]
    Bench(commands::bench::Args),
    /// Draw a small, transparent picture for a file manager
    #[command(after_help = examples(&["thumbnail part.step part.png --size 128"]))]
    Thumbnail(commands::thumbnail::Args),
    /// Print a script that completes commands and flags in a shell
    #[command(after_help = examples(&[
        "completions bash > ~/.local/share/bash-completion/completions/patchlight",
        "completions zsh > ~/.zfunc/_patchlight",
        "completions fish > ~/.config/fish/completions/patchlight.fish",
    ]))]
    Completions(commands::completions::Args),
}

fn examples(arguments: &[&str]) -> String {
    format!("Examples:\n  patchlight {}", arguments.join("\n  patchlight "))
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    #[cfg(any(target_os = "linux", windows))]
    if let None
    | Some(Command::Render(_) | Command::Mesh(_) | Command::Bench(_) | Command::Thumbnail(_)) =
        cli.command
    {
        relaunch::before_using_the_gpu(cli.command.is_none());
    }
    // Diagnostics for developers. Messages to the user are printed whatever this says.
    env_logger::Builder::from_env(env_logger::Env::new().filter_or("PATCHLIGHT_LOG", "off")).init();
    signals::handle();
    let outcome = match cli.command {
        Some(Command::Render(args)) => commands::render::run(&args),
        Some(Command::Mesh(args)) => commands::mesh::run(&args),
        Some(Command::Convert(args)) => commands::convert::run(&args),
        Some(Command::Section(args)) => commands::section::run(&args),
        Some(Command::Info(args)) => commands::info::run(&args),
        Some(Command::Measure(args)) => commands::measure::run(&args),
        Some(Command::Bench(args)) => commands::bench::run(&args),
        Some(Command::Thumbnail(args)) => commands::thumbnail::run(&args),
        Some(Command::Completions(args)) => commands::completions::run(&args, Cli::command()),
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
