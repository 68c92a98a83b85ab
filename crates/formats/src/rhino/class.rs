//! The classes of stored objects, which are known by their UUIDs.

use super::chunk::{Chunk, Id, Result};

const CLASS: u32 = 0x0002_7ffa;
const CLASS_ID: u32 = 0x0002_fffb;
const CLASS_DATA: u32 = 0x0002_fffc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Curve(CurveClass),
    Surface(SurfaceClass),
    Brep,
    Extrusion,
    Mesh,
    SubD,
    Instance,
    /// Anything that is not drawn, with what to call several of them.
    Other(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CurveClass {
    Line,
    Arc,
    Polyline,
    Nurbs,
    Composite,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SurfaceClass {
    Plane,
    Revolved,
    Sum,
    Nurbs,
}

/// The class and the data of the object that comes next. What plug-ins attach to it is skipped.
pub(super) fn open<'a>(outer: &mut Chunk<'a>) -> Result<(Class, Chunk<'a>)> {
    let mut object = outer.inner(CLASS)?;
    let mut id = object.inner(CLASS_ID)?;
    let class = of(id.bytes()?);
    id.verify()?;
    Ok((class, object.inner(CLASS_DATA)?))
}

/// The first field of a UUID tells these classes apart. Some also have UUIDs from older programs.
fn of([a, b, c, d, ..]: Id) -> Class {
    match u32::from_le_bytes([a, b, c, d]) {
        0x4ed7_d4db => Class::Curve(CurveClass::Line),
        0xcf33_be2a => Class::Curve(CurveClass::Arc),
        0x4ed7_d4e6 => Class::Curve(CurveClass::Polyline),
        0x4ed7_d4dd | 0x5eaf_1119 | 0x76a7_09d5 => Class::Curve(CurveClass::Nurbs),
        0x4ed7_d4e0 | 0xef63_8317 => Class::Curve(CurveClass::Composite),
        0x4ed7_d4df => Class::Surface(SurfaceClass::Plane),
        0xa162_20d3 | 0x0a84_01b6 => Class::Surface(SurfaceClass::Revolved),
        0xc4cd_5359 | 0x665f_6331 => Class::Surface(SurfaceClass::Sum),
        0x4ed7_d4de | 0x4760_c817 | 0xfa4f_d4b5 => Class::Surface(SurfaceClass::Nurbs),
        0x60b5_dbc5 | 0x0705_fdef | 0x2d4c_fedb | 0xf06f_c243 => Class::Brep,
        0x36f5_3175 => Class::Extrusion,
        0x4ed7_d4e4 => Class::Mesh,
        0xf09b_a4d9 => Class::SubD,
        0xf9cf_b638 => Class::Instance,
        0xc310_1a1d => Class::Other("points"),
        0x2488_f347 | 0x4ed7_d4e5 => Class::Other("point clouds"),
        0x0559_733b => Class::Other("hatches"),
        0x85a0_8513 => Class::Other("lights"),
        0xdbc5_a584 => Class::Other("clipping planes"),
        0xc8c6_6efa => Class::Other("objects on layouts"),
        0x0693_6afb | 0xd379_e6d8 => Class::Other("editing cages"),
        // Dimensions, texts, leaders and dots: of Rhino 2, of Rhino 3 to 5, and of later versions.
        0x5de6_b20d..=0x5de6_b211
        | 0x8bd9_4e19
        | 0x8bd9_4e1a
        | 0xbd57_f33b
        | 0xb2b6_83fc
        | 0x841b_c40b
        | 0x46f7_5541
        | 0x1492_2b7a
        | 0xc828_8d69
        | 0x7419_8302
        | 0xe550_882b
        | 0xd417_786b
        | 0xfc74_9c2f
        | 0x0312_4828
        | 0xd467_67ba
        | 0x945b_f594
        | 0x5737_6349 => Class::Other("annotations"),
        _ => Class::Other("objects of unknown kinds"),
    }
}
