//! Extraction, joining and orientation, through the public interface.

mod extraction;
mod guarantees;
mod joining;
