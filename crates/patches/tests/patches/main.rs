//! Extraction, joining and orientation, through the public interface.

mod catmull_clark;
mod editing;
mod extraction;
mod facets;
mod guarantees;
mod inspection;
mod joining;
mod schemes;
