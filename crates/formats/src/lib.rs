//! Readers and writers for spline and mesh files.
