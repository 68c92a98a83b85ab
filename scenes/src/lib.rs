//! The sample scenes of Patchlight.
