use glam::Vec3;

/// How a [`Part`](crate::Part) is shown, over and above its materials.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Appearance {
    /// A linear colour in place of those of its materials.
    pub color: Option<Vec3>,
    /// From 0 to 1. Below 1 its surfaces are blended with what lies behind them.
    pub opacity: f32,
    /// Tints it with the accent colour.
    pub selected: bool,
}

impl Default for Appearance {
    fn default() -> Self {
        Self { color: None, opacity: 1.0, selected: false }
    }
}
