//! The WGSL passes of Patchlight.
