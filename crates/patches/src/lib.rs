//! Turns a scene into Bézier patches with shared edges and error bounds.
