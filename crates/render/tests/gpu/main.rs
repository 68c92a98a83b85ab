//! The renderer's promises, measured on a real adapter within WebGPU's default limits.
#![expect(clippy::unwrap_used, reason = "the helpers of tests may panic as tests do")]

mod accuracy;
mod edits;
mod embedding;
mod facets;
mod faults;
mod flights;
mod frames;
mod host;
mod inspection;
mod looks;
mod memory;
mod pixels;
mod sections;
mod small_triangles;
mod snapshots;
mod support;
mod textures;
mod trimmed;
mod views;
