//! The colours that stand for something, so that an application can draw a legend.

use patchlight_patches::Continuity;

use crate::{Mode, Style};

/// Evenly spaced sRGB colours, blended as they are encoded. The shaders get the same table.
pub(crate) type Ramp = [[u8; 3]; 5];

const CURVATURE: Ramp =
    [[33, 76, 190], [104, 166, 232], [232, 232, 232], [244, 146, 102], [200, 30, 42]];
const DRAFT: Ramp = [[206, 54, 54], [236, 132, 60], [246, 222, 92], [150, 204, 96], [52, 160, 98]];
const LEVELS: Ramp =
    [[72, 58, 150], [52, 128, 200], [56, 186, 156], [190, 216, 76], [252, 176, 58]];

/// From a crease of 0.1° to one of 10°. None of it is near the colours of G1, G2 or open edges.
const CREASES: Ramp =
    [[150, 240, 255], [56, 190, 255], [48, 100, 255], [140, 56, 220], [240, 56, 48]];

/// The colour at `t`, from -1 to 1.
fn blend(ramp: Ramp, t: f32) -> [u8; 3] {
    let place = 2.0 * (t.clamp(-1.0, 1.0) + 1.0);
    let k = (place as usize).min(ramp.len() - 2);
    std::array::from_fn(|channel| {
        let [from, to] = [k, k + 1].map(|k| f32::from(ramp[k][channel]));
        (from + (to - from) * (place - k as f32)).round() as u8
    })
}

impl Style {
    /// The sRGB colour of [open edges](Self::open_edges): magenta.
    pub const OPEN_EDGE_COLOR: [u8; 3] = [255, 64, 216];

    /// The sRGB colour of a G0 [joint](Self::joints) with this angle. The scale is logarithmic: pale
    /// blue at 0.1°, deep blue at 1°, violet at 3°, and red from 10° on.
    pub fn crease_color(angle_deg: f64) -> [u8; 3] {
        blend(CREASES, angle_deg.log10() as f32)
    }

    /// The sRGB colour of [joints](Self::joints) with this continuity: red, yellow or green. A crease
    /// of less than 10° has its [own colour](Self::crease_color).
    pub const fn joint_color(continuity: Continuity) -> [u8; 3] {
        match continuity {
            Continuity::G0 => [240, 56, 48],
            Continuity::G1 => [255, 200, 32],
            Continuity::G2 => [32, 190, 96],
        }
    }
}

impl Mode {
    /// The sRGB colour at `t`, from -1 to 1, on this mode's scale, if it has one.
    ///
    /// | Mode | What `t` stands for |
    /// |---|---|
    /// | `Gaussian`, `Mean` | `t` times the [curvature range](crate::Style::curvature_range). An automatic scale starts at the [floor](crate::Model::curvature_floor) on either side of 0 |
    /// | `Draft` | `10 t` degrees; negative where the surface faces against the pull |
    /// | `Levels` | `32^((t + 1) / 2)` segments, so from 1 to 32 |
    ///
    /// Surfaces have this colour where they face the viewer, and darken as they turn away.
    pub fn legend_color(self, t: f32) -> Option<[u8; 3]> {
        Some(blend(self.ramp()?, t))
    }

    pub(crate) fn ramp(self) -> Option<Ramp> {
        match self {
            Self::Gaussian | Self::Mean => Some(CURVATURE),
            Self::Draft => Some(DRAFT),
            Self::Levels => Some(LEVELS),
            _ => None,
        }
    }
}
