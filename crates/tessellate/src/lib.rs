//! The part of Patchlight's tessellation that needs no GPU: it merges triangles that are smaller
//! than a tolerance, and cuts the rest into clusters that can be culled.
//!
//! Everything here is private to `patchlight-render`, and changes with it.

#![doc(hidden)]

mod cluster;
mod merge;
mod mesh;
mod normal;

pub use cluster::{Cluster, Clusters, Contents};
pub use mesh::{Group, Line, Mesh, Triangle};
pub use normal::{NORMAL_FLAT, pack_normal, unpack_normal};
