use glam::DMat3;

/// An upper bound of the largest singular value, exact for a rotation of any scaling.
pub fn largest_stretch(linear: DMat3) -> f64 {
    let gershgorin = |gram: DMat3| {
        [gram.x_axis, gram.y_axis, gram.z_axis]
            .map(|c| c.abs().element_sum())
            .into_iter()
            .fold(0.0, f64::max)
    };
    gershgorin(linear.transpose() * linear).min(gershgorin(linear * linear.transpose())).sqrt()
}
