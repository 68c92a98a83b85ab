//! Telling a circle from an ellipse.

use glam::DVec3;

/// The radius of an ellipse with these axes, if it is a circle to within this `share` of its size.
pub(crate) fn circle_radius([x, y]: [DVec3; 2], share: f64) -> Option<f64> {
    let square = x.length_squared();
    let error = (y.length_squared() - square).abs().max(x.dot(y).abs());
    (square > 0.0 && error <= share * square).then(|| square.sqrt())
}
