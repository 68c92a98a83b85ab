//! The WGSL passes of Patchlight, as source text.
//!
//! Each pass is one file, put after the common files that it uses. The passes and their bindings
//! are private to `patchlight-render`, and change with it.
//!
//! ```
//! use patchlight_shaders::Pass;
//!
//! assert!(Pass::Levels.source().contains("@compute"));
//! ```

mod unroll;

use unroll::unroll;

/// Higher degrees are rare, and would take long to compile.
const MOST_UNROLLED: usize = 7;

/// The degrees that the row kernel is specialised for. Other patches are raised to the next one.
pub const DEGREES: [usize; 8] = [1, 2, 3, 4, 5, 7, 10, 15];

/// A shader module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pass {
    /// Culls patches and chooses their levels.
    Levels,
    /// Reserves vertices and triangles, and lists the rows.
    Allocate,
    /// Writes the indirect commands.
    Launch,
    /// Fills the rows of one degree class: twice an index into [`DEGREES`], plus one if rational.
    Rows(usize),
    /// Zips interior rows into triangles.
    Strips,
    /// Welds the borders of patches and zips them to the interiors.
    Stitch,
    /// Rasterises small triangles. It needs an optional feature: 64-bit atomics.
    Splat,
    /// Shades the pixels of small triangles. It needs 64-bit integers.
    Resolve,
    /// Draws the triangles.
    Surface,
    /// Notes each vertex's patch and parameters.
    Origins,
    /// Draws the triangles with analysis, clipping, shadows or transparency, and caps and ground.
    Inspect,
    /// Draws a shadow map.
    Casters,
    /// Draws the curves, and other lines on the surfaces.
    Lines,
    /// Draws the control nets.
    Nets,
    /// Places the clusters of triangles that are kept between frames.
    Gather,
    /// Rasterises the borders of faces among the small triangles. It needs 64-bit atomics.
    Ink,
    /// Draws the depths of the largest kept triangles.
    Occluders,
    /// Finds the farthest of those depths in each tile, from this many samples a pixel: 1 or 4.
    Farthest(u32),
    /// Culls the hidden clusters, and reserves vertices and triangles for the others.
    Reserve,
    /// Imports and exports an application's depths, with this many samples a pixel: 1 or 4.
    Depths(u32),
    /// Darkens hollows, from depths with this many samples a pixel: 1 or 4.
    Ambient(u32),
}

macro_rules! wgsl {
    ($($name:literal),+) => { concat!($(include_str!(concat!($name, ".wgsl"))),+) };
}

const TESSELLATION: &str = wgsl!("common/frame", "common/heap", "common/vertex", "common/work");
const DRAWING: &str = wgsl!("common/commands", "common/vertex", "common/view");
const SPLATTING: &str = wgsl!("common/tiles", "common/pixels");

/// [`DEGREES`], in WGSL.
fn degrees() -> String {
    format!("const DEGREES = array({});\n", DEGREES.map(|degree| format!("{degree}u")).join(", "))
}

/// Declares `SAMPLES`, and `Depths` as the type of a depth texture with that many.
fn depths(samples: u32) -> String {
    let kind = if samples > 1 { "multisampled_2d" } else { "2d" };
    format!("const SAMPLES = {samples}u;\nalias Depths = texture_depth_{kind};\n")
}

impl Pass {
    /// Every pass, with every degree class.
    pub fn all() -> impl Iterator<Item = Self> {
        use Pass::*;
        let rows = (0..2 * DEGREES.len()).map(Rows);
        [Levels, Allocate, Launch, Strips, Stitch, Splat, Resolve, Surface, Lines, Nets]
            .into_iter()
            .chain([Origins, Inspect, Casters, Gather, Ink])
            .chain([Occluders, Farthest(1), Farthest(4), Reserve, Depths(1), Depths(4)])
            .chain([Ambient(1), Ambient(4)])
            .chain(rows)
    }

    /// The complete WGSL module.
    pub fn source(self) -> String {
        match self {
            Self::Levels => [TESSELLATION, &degrees(), wgsl!("levels")].concat(),
            Self::Allocate => [TESSELLATION, wgsl!("allocate")].concat(),
            Self::Launch => wgsl!("common/frame", "common/commands", "launch").to_owned(),
            Self::Rows(class) => {
                let degree = DEGREES[(class / 2).min(DEGREES.len() - 1)];
                let constants = format!("const CLASS = {class}u;\nconst DEGREE = {degree}u;\n");
                let point = [wgsl!("common/polynomial"), wgsl!("common/rational")][class % 2];
                let kernel = match degree {
                    ..=MOST_UNROLLED => {
                        unroll(wgsl!("rows"), &[("DEGREE", degree), ("ORDER", degree + 1)])
                    }
                    _ => wgsl!("rows").to_owned(),
                };
                [TESSELLATION, &constants, point, &kernel].concat()
            }
            Self::Strips => [TESSELLATION, wgsl!("strips")].concat(),
            Self::Stitch => [TESSELLATION, wgsl!("stitch")].concat(),
            Self::Gather => [TESSELLATION, wgsl!("common/clusters", "gather")].concat(),
            Self::Reserve => [TESSELLATION, wgsl!("common/clusters", "reserve")].concat(),
            Self::Occluders => {
                wgsl!("common/frame", "common/heap", "common/clusters", "occluders").to_owned()
            }
            Self::Farthest(samples) => depths(samples) + wgsl!("common/frame", "farthest"),
            Self::Depths(samples) => depths(samples) + wgsl!("depths"),
            Self::Ambient(samples) => depths(samples) + DRAWING + wgsl!("ambient"),
            Self::Splat => [DRAWING, SPLATTING, wgsl!("splat")].concat(),
            Self::Ink => [DRAWING, SPLATTING, wgsl!("common/borders", "ink")].concat(),
            Self::Resolve => {
                let common = wgsl!("common/tiles", "common/shading", "common/borders");
                [DRAWING, common, wgsl!("resolve")].concat()
            }
            Self::Surface => [DRAWING, wgsl!("common/shading", "surface")].concat(),
            Self::Origins => {
                [TESSELLATION, wgsl!("common/commands", "common/clusters", "origins")].concat()
            }
            Self::Inspect => {
                let constants =
                    format!("const CLASS_COUNT = {}u;\n{}", 2 * DEGREES.len(), degrees());
                let common = wgsl!(
                    "common/heap",
                    "common/shading",
                    "common/tags",
                    "inspect/effects",
                    "inspect/textures"
                );
                let own =
                    wgsl!("inspect/exact", "inspect/surface", "inspect/glass", "inspect/ground");
                [DRAWING, &constants, common, own, wgsl!("inspect/caps", "inspect/see_through")]
                    .concat()
            }
            Self::Casters => [DRAWING, wgsl!("casters")].concat(),
            Self::Lines => {
                [DRAWING, wgsl!("common/borders", "common/tags", "lines", "marks")].concat()
            }
            Self::Nets => [DRAWING, wgsl!("nets")].concat(),
        }
    }
}
