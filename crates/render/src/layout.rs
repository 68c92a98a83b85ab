//! The Rust twins of the WGSL structs and constants. The shaders document their fields.

use bytemuck::{Pod, Zeroable};

pub(crate) const CLASS_COUNT: usize = 2 * patchlight_shaders::DEGREES.len();

/// Declares constants that a test compares with the WGSL constants of the same names.
macro_rules! constants {
    ($($name:ident = $value:expr;)*) => {
        $(pub(crate) const $name: u32 = $value;)*
        #[cfg(test)]
        const CONSTANTS: &[(&str, u32)] = &[$((stringify!($name), $name)),*];
    };
}

/// Declares structs whose layouts a test compares with naga's view of their twins.
macro_rules! structs {
    ($($name:ident { $($field:ident: $type:ty,)* })*) => {
        $(
            #[derive(Clone, Copy, Debug, Pod, Zeroable)]
            #[repr(C)]
            pub(crate) struct $name { $(pub(crate) $field: $type,)* }
        )*
        #[cfg(test)]
        const STRUCTS: &[(&str, usize, &[(&str, usize)])] = &[$((
            stringify!($name),
            size_of::<$name>(),
            &[$((stringify!($field), std::mem::offset_of!($name, $field))),*],
        )),*];
    };
}

constants! {
    GROUP_SIZE = 64;
    GROUPS_PER_ROW = 4096;
    HEAP_WIDTH_BITS = 13;
    HEADER_TEXELS = 6;
    FRAME_CULLS_BACKS = 1;
    FRAME_KEEPS_UNSEEN = 2;
    FRAME_LISTS_BORDERS = 8;
    FRAME_HAS_OCCLUDERS = 16;
    OCCLUDER_RUN = 8;
    OCCLUSION_TILE_PX = 4;
    FETCH_SECOND_LIST = 1;
    PATCH_FLIPPED = 0x100;
    PATCH_CLOSED = 0x200;
    PATCH_CURVE = 0x400;
    PATCH_UNSEEN = 0x800;
    PATCH_TAG_BITS = 0x3f_f000;
    USE_ROOM_SHIFT = 26;
    ROOM_BITS = 0x7fc0_0000;
    ROOM_OF_ONE = 256;
    ROOM_STEPS = 4;
    LEAST_ROOM_PX = 2;
    PLACEMENT_MIRRORED = 1;
    PLACEMENT_SEEN_FROM_OUTSIDE = 2;
    PLACEMENT_HAS_MATERIAL = 4;
    MATERIAL_BITS = 0xffc0_0000;
    TEXTURE_SHIFT = 22;
    SMALLEST_IMAGE_PX = 256;
    SHARPEST_REFLECTION = 80;
    MODE_ALBEDO = 1;
    MODE_ZEBRA = 2;
    MODE_ISOPHOTES = 3;
    MODE_GAUSSIAN = 4;
    MODE_MEAN = 5;
    MODE_DRAFT = 6;
    MODE_PATCHES = 7;
    MODE_LEVELS = 8;
    LAYER_ALL = 0;
    LAYER_OPAQUE = 1;
    LAYER_GLASS = 2;
    LAYER_SEE_THROUGH = 3;
    TAG_RECOLORED = 1;
    TAG_SELECTED = 2;
    TAG_CAPPED = 4;
    TAG_SOLID_SHIFT = 8;
    TILE_PX = 64;
    BAND_PX = 8;
    STAMP_SHIFT = 28;
}

pub(crate) const MATERIAL_SHIFT: u32 = MATERIAL_BITS.trailing_zeros();

structs! {
    Frame {
        clip_from_model: [[f32; 4]; 4],
        planes: [[f32; 4]; 5],
        forward: [f32; 3],
        error_per_depth: f32,
        previous_origin: [f32; 3],
        least_error: f32,
        row_ranges: [[u32; 4]; CLASS_COUNT],
        vertex_capacity: u32,
        index_capacity: u32,
        segment_capacity: u32,
        stamp: u32,
        batches_at: u32,
        batch_count: u32,
        job_count: u32,
        flags: u32,
        fetches_at: u32,
        fetch_count: u32,
        size_px: [f32; 2],
    }
    Counters {
        vertices: u32,
        segments: [u32; 2],
        triangles: [u32; 2],
        rows: [u32; CLASS_COUNT],
        patches: u32,
        kept_triangles: u32,
    }
    Commands {
        offset: [f32; 3],
        fits: u32,
        rows: [[u32; 4]; CLASS_COUNT],
        strips: [u32; 4],
        stitch: [u32; 4],
        gather: [u32; 4],
        indexed: [[u32; 8]; 2],
        pulled: [u32; 4],
        borders: [u32; 4],
        hairlines: [u32; 4],
        curves: [u32; 4],
        splat: [u32; 4],
        ink: [u32; 4],
    }
    Job {
        patch_at: u32,
        placement_at: u32,
        strips: u32,
        twist: f32,
        bend: [f32; 4],
        first_vertex: u32,
        first_row: u32,
        first_index: u32,
        end_index: u32,
        first_segment: u32,
        end_segment: u32,
        used_error: f32,
        padding: u32,
    }
    Slot {
        claim: u32,
        level: u32,
        a: u32,
        b: u32,
        c: u32,
    }
    Row {
        patch_at: u32,
        placement_at: u32,
        first_vertex: u32,
        counts: u32,
        across: f32,
        start: f32,
        step: f32,
        first_index: u32,
    }
    Vertex {
        position: [f32; 3],
        surface: u32,
    }
    Segment {
        start: [f32; 3],
        left: u32,
        end: [f32; 3],
        right: u32,
    }
    View {
        clip_from_model: [[f32; 4]; 4],
        lighting_from_model: [[f32; 4]; 3],
        back: [f32; 3],
        line_scale: f32,
        size_px: [f32; 2],
        pixel_slope: f32,
        parallel_depth_per_px: f32,
        clip_planes: [[f32; 4]; 3],
        pixel_stamp: u32,
        needs_depth: u32,
        px_per_unit: f32,
        curve_half_width: f32,
        curve_color: [f32; 3],
        palest_curve: f32,
    }
    Effects {
        shadow_from_model: [[[f32; 4]; 4]; 4],
        ramp: [[f32; 4]; 5],
        contours: [f32; 4],
        direction: [f32; 3],
        stripes: f32,
        ground_center: [f32; 3],
        ground_radius: f32,
        ground_x: [f32; 3],
        grid_spacing: f32,
        ground_y: [f32; 3],
        shadow_texel: f32,
        grid_origin: [f32; 2],
        curvature_scale: f32,
        error_px: f32,
        parallel_pixel: f32,
        solids_at: u32,
        contact_px: f32,
        curvature_floor: f32,
        nearness: [f32; 4],
        cap_from_screen: [[[f32; 4]; 4]; 3],
        environment_from_model: [[f32; 4]; 3],
    }
    Mapping {
        transform: [f32; 4],
        images: [u32; 2],
        normal_strength: f32,
        clamped: u32,
    }
    Tag {
        paint: u32,
        flags: u32,
    }
    Material {
        color: [f32; 3],
        finish: u32,
    }
}

#[cfg(test)]
mod tests {
    use naga::{Expression, Literal, Module, TypeInner};
    use patchlight_shaders::Pass;

    use super::*;

    fn modules() -> [Module; 5] {
        [Pass::Reserve, Pass::Inspect, Pass::Splat, Pass::Ink, Pass::Occluders]
            .map(|pass| naga::front::wgsl::parse_str(&pass.source()).unwrap())
    }

    #[test]
    fn structs_match_their_wgsl_twins() {
        let modules = modules();
        for &(name, size, fields) in STRUCTS {
            let mut types = modules.iter().flat_map(|module| module.types.iter());
            let (_, twin) = types.find(|(_, ty)| ty.name.as_deref() == Some(name)).unwrap();
            let TypeInner::Struct { members, span } = &twin.inner else { panic!("{name}") };
            let offsets: Vec<_> =
                members.iter().map(|m| (m.name.as_deref().unwrap(), m.offset as usize)).collect();
            assert_eq!((&offsets[..], *span as usize), (fields, size), "{name}");
        }
    }

    #[test]
    fn constants_match_their_wgsl_twins() {
        let modules = modules();
        for &(name, value) in CONSTANTS.iter().chain(&[
            ("CLASS_COUNT", CLASS_COUNT as u32),
            ("NORMAL_FLAT", patchlight_tessellate::NORMAL_FLAT),
        ]) {
            let mut all = modules.iter().flat_map(|m| m.constants.iter().map(move |(_, c)| (m, c)));
            let (module, twin) = all.find(|(_, c)| c.name.as_deref() == Some(name)).unwrap();
            assert_eq!(
                module.global_expressions[twin.init],
                Expression::Literal(Literal::U32(value)),
                "{name}"
            );
        }
    }
}
