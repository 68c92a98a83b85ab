//! The formats that hold only polygons.

pub(crate) mod gltf;
pub(crate) mod ply;
pub(crate) mod polygons;
pub(crate) mod stl;
pub(crate) mod three_mf;
