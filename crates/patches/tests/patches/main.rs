//! Extraction, joining and orientation, through the public interface.

mod catmull_clark;
mod extraction;
mod guarantees;
mod joining;
mod schemes;
