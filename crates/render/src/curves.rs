//! How curves look: bold, and in a colour that stands out from the background.

use glam::{UVec2, Vec3};
use patchlight_patches::PatchSet;
use patchlight_scene::Scene;

use crate::Style;

/// The luminance of linear RGB, from ITU-R BT.709.
const LUMINANCE: Vec3 = Vec3::new(0.2126, 0.7152, 0.0722);
/// Linear colours for curves with no material: crimson on a light background, coral on a dark one.
const ON_LIGHT: Vec3 = Vec3::new(0.58, 0.025, 0.025);
const ON_DARK: Vec3 = Vec3::new(1.0, 0.23, 0.13);
/// This luminance has a contrast of 3.5 to 1 with white, as WCAG reckons it. Graphics need 3.
const PALEST_ON_LIGHT: f32 = 0.25;
/// With more pieces than this, bold curves would run together.
const MOST_BOLD_CURVES: usize = 2000;
/// The area of a picture of 1280 by 720, which the widths of lines are chosen for.
const USUAL_AREA_PX: f32 = 1280.0 * 720.0;

/// In pixels. Curves are fine where they are very many, or spell the text of annotations.
#[doc(hidden)]
pub fn curve_half_width(scene: &Scene, patches: &PatchSet) -> f32 {
    let is_fine = patches.curve_count() > MOST_BOLD_CURVES
        || scene.instances.iter().any(|instance| instance.is_annotation);
    if is_fine { 1.1 } else { 1.9 }
}

impl Style {
    /// This style, with lines that keep their proportions in a picture larger than 1280 by 720.
    #[must_use]
    pub fn sized_for(mut self, size_px: UVec2) -> Self {
        self.line_scale =
            self.line_scale.max((size_px.as_vec2().element_product() / USUAL_AREA_PX).sqrt());
        self
    }

    /// Whether dark lines show best. A transparent picture is taken to end up on white.
    #[doc(hidden)]
    pub fn has_light_background(&self) -> bool {
        self.transparent
            || self
                .background
                .is_some_and(|color| Vec3::from(color.map(f32::from)).dot(LUMINANCE) > 140.0)
    }

    /// The linear colour of a curve whose material, if it has one, has the colour `own`.
    #[doc(hidden)]
    pub fn curve_color(&self, own: Option<Vec3>) -> Vec3 {
        let plain = if self.has_light_background() { ON_LIGHT } else { ON_DARK };
        own.map_or(plain, |own| own * (self.palest_curve() / own.dot(LUMINANCE)).min(1.0))
    }

    /// The luminance that curves are darkened to.
    pub(crate) fn palest_curve(&self) -> f32 {
        if self.has_light_background() { PALEST_ON_LIGHT } else { 1.0 }
    }
}
