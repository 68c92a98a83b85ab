//! Bézier, B-spline and NURBS curves and surfaces in f64.
