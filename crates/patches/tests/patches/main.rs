//! Extraction, joining and orientation, through the public interface.
#![expect(clippy::unwrap_used, reason = "the helpers of tests may panic as tests do")]

mod catmull_clark;
mod editing;
mod extraction;
mod facets;
mod guarantees;
mod inspection;
mod joining;
mod measures;
mod schemes;
mod size;
