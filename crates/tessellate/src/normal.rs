//! Normals in 22 bits, as vertices hold them.

use glam::{UVec2, Vec2, Vec3};

/// The code of a corner whose triangle is shaded by its own plane.
pub const NORMAL_FLAT: u32 = 0x800;

pub(crate) fn is_flat(surface: u32) -> bool {
    surface & 0x3f_ffff == NORMAL_FLAT
}

/// The octahedral code of `vertex.wgsl`.
pub fn pack_normal(normal: Vec3) -> u32 {
    let size = normal.abs().element_sum();
    if !size.is_normal() {
        return 0;
    }
    let mut p = normal.truncate() * (1023.0 / size);
    if normal.z < 0.0 {
        p = (1023.0 - Vec2::new(p.y, p.x).abs()).copysign(p);
    }
    let code = (p + 1024.5).as_uvec2();
    code.x | code.y << 11
}

/// The unit normal, or zero, in a vertex's `surface` word.
pub fn unpack_normal(surface: u32) -> Vec3 {
    let code = UVec2::new(surface, surface >> 11) & 0x7ff;
    let p = (code.as_vec2() - 1024.0) / 1023.0;
    let z = 1.0 - p.abs().element_sum();
    let unfolded = (p + p.signum() * z.min(0.0)).extend(z);
    if code.x == 0 { Vec3::ZERO } else { unfolded.normalize() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn normals_survive_packing() {
        for k in 0..1000 {
            let k = k as f32;
            let normal = Vec3::new((k * 0.7).sin(), (k * 1.3).cos(), (k * 2.9).sin()).normalize();
            assert!(unpack_normal(pack_normal(normal)).distance(normal) < 0.0025);
        }
        assert_eq!(unpack_normal(pack_normal(Vec3::NEG_Z)), Vec3::NEG_Z);
        assert_eq!(unpack_normal(pack_normal(Vec3::ZERO)), Vec3::ZERO);
    }
}
