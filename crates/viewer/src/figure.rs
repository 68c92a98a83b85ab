//! Figures: strokes, dots and labels that the window, an SVG and a picture all show alike.
//!
//! `marks` is the description, made with no window and no GPU. A `pen` adds to it what lies in
//! space, by `fit`, `occlusion` and `labels`; `model`, `lesson`, `combs` and `plot` say what that is. `screen`, `svg`
//! and `raster` show it.

mod combs;
mod construction;
mod fit;
mod font;
mod labels;
mod lesson;
mod marks;
mod model;
mod occlusion;
mod options;
mod outline;
mod palette;
mod pen;
mod plot;
mod raster;
mod screen;
mod svg;

pub(crate) use self::combs::{Combs, MOST_COMBS, TEETH, combs_of};
pub use self::lesson::Labels;
pub(crate) use self::lesson::Lesson;
pub use self::marks::Figure;
pub(crate) use self::model::draw as draw_model;
pub(crate) use self::occlusion::Occluders;
pub use self::options::FigureOptions;
pub(crate) use self::options::on_paper;
pub(crate) use self::palette::Palette;
pub(crate) use self::pen::{Line, Pen};
pub(crate) use self::plot::{Plot, draw_plots};
