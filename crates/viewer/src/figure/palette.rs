//! The colours of figures, on dark and on light ground.

use egui::Color32;

const fn rgb(hex: u32) -> Color32 {
    let [_, red, green, blue] = hex.to_be_bytes();
    Color32::from_rgb(red, green, blue)
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Palette {
    /// Under labels, and around what lies over a picture.
    pub(crate) paper: Color32,
    /// Text, and the outlines of surfaces.
    pub(crate) ink: Color32,
    /// Axes, and the lines within surfaces.
    pub(crate) muted: Color32,
    pub(crate) net: Color32,
    /// The rim of a control point.
    pub(crate) rim: Color32,
    /// Neighbours are far apart in hue. The first four are also unlike nets and plain curves.
    pub(crate) hues: [Color32; 6],
}

impl Palette {
    pub(crate) const DARK: Self = Self {
        paper: rgb(0x14171d),
        ink: rgb(0xeef1f5),
        muted: rgb(0x8d97a6),
        net: rgb(0x78beff),
        rim: rgb(0x14171d),
        hues: [
            rgb(0x72dc82),
            rgb(0xe592f2),
            rgb(0xffd257),
            rgb(0x4fd8e4),
            rgb(0xff8070),
            rgb(0x8aa4ff),
        ],
    };
    pub(crate) const LIGHT: Self = Self {
        paper: Color32::WHITE,
        ink: rgb(0x1d2733),
        muted: rgb(0x8793a3),
        net: rgb(0x2c68c8),
        rim: rgb(0x2c68c8),
        hues: [
            rgb(0x1f9046),
            rgb(0x9140c0),
            rgb(0xd28500),
            rgb(0x008ca4),
            rgb(0xd0342c),
            rgb(0x3054c8),
        ],
    };
}
