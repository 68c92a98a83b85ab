use glam::Vec3;

/// Muted colours for numbered groups, ordered so that neighbours contrast.
const PALETTE: [u32; 10] = [
    0xd9cdb8, 0x4f8fba, 0xe0895a, 0x6aa889, 0xc75f64, 0xe3bb5d, 0x8d7bb8, 0x56b0b5, 0xd391ab,
    0x7f8c9b,
];

/// The linear colour of a numbered group.
pub(crate) fn of_group(number: usize) -> Vec3 {
    from_hex(PALETTE[number % PALETTE.len()])
}

/// The linear colour of sRGB `0xRRGGBB`.
pub(crate) fn from_hex(hex: u32) -> Vec3 {
    let [_, r, g, b] = hex.to_be_bytes().map(|byte| f32::from(byte) / 255.0);
    from_srgb(Vec3::new(r, g, b))
}

/// The linear colour of sRGB components from 0 to 1.
pub(crate) fn from_srgb(color: Vec3) -> Vec3 {
    color.map(|c| if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) })
}

/// The sRGB components of a linear colour.
pub(crate) fn to_srgb(color: Vec3) -> Vec3 {
    color.map(|c| if c <= 0.003_130_8 { c * 12.92 } else { 1.055 * c.powf(1.0 / 2.4) - 0.055 })
}

/// The sRGB `0xRRGGBB` that is nearest to a linear colour.
pub(crate) fn to_hex(color: Vec3) -> u32 {
    let [r, g, b] = to_srgb(color).to_array().map(|c| (255.0 * c).round() as u8);
    u32::from_be_bytes([0, r, g, b])
}
