//! The command line and the viewer.

fn main() {}
