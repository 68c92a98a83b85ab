//! Benchmarks of Patchlight and its peers.
