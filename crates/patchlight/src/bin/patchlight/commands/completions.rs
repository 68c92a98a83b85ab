//! `patchlight completions`: a script that completes commands and flags in a shell.

use anyhow::Result;
use clap_complete::Shell;

use crate::terminal;

#[derive(clap::Args, Debug)]
pub(crate) struct Args {
    /// The shell that will read the script
    shell: Shell,
}

pub(crate) fn run(args: &Args, mut program: clap::Command) -> Result<()> {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut program, "patchlight", &mut script);
    terminal::result(&String::from_utf8(script)?)
}
