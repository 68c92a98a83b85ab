//! Sections as a drawing to scale. All lengths on the page are millimetres.

use std::io::{self, Write};

use glam::{DVec2, DVec3, dvec2};
use patchlight_spline::query::Polyline;

use super::words::{rounded, xml_text};
use crate::tolerances;

/// The most room that the curves may take.
const ROOM: DVec2 = dvec2(260.0, 200.0);
/// The top left corner of the grid.
const CORNER: DVec2 = dvec2(22.0, 26.0);
const LEGEND_WIDTH: f64 = 46.0;
const LEGEND_ROW: f64 = 5.0;
/// With more levels, the legend names every second one, or every third, and so on.
const LEGEND_ROWS: usize = 36;
const INK: &str = "#1d2733";
const FAINT: &str = "#66717e";

/// Curves in parallel planes, each with its offset along `normal`.
pub(super) struct Drawing<'a> {
    pub(super) title: &'a str,
    pub(super) normal: DVec3,
    pub(super) up: DVec3,
    pub(super) levels: &'a [(f64, Vec<Polyline>)],
}

/// How the plane lies on the page.
struct Page {
    /// The directions in space that point right and up.
    axes: [DVec3; 2],
    /// Millimetres for one unit of the model.
    scale: f64,
    /// The grid's spacing, in units of the model.
    step: f64,
    /// The grid's bottom left corner, and its size, in steps.
    first: DVec2,
    cells: DVec2,
}

impl Page {
    fn new(sections: &Drawing<'_>) -> Self {
        let normal = sections.normal;
        let rights = [sections.up, DVec3::Y, -DVec3::Z].map(|up| up.cross(normal));
        let right = rights
            .into_iter()
            .find(|r| r.length() > tolerances::SIX_DIGITS)
            .unwrap_or(DVec3::X)
            .normalize();
        let axes = [right, normal.cross(right)];
        let points = sections.levels.iter().flat_map(|level| &level.1).flat_map(|c| c.points());
        let boxes = points.map(|&point| [DVec2::from(axes.map(|axis| axis.dot(point))); 2]);
        let [min, max] = boxes
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            .filter(|[min, max]| min != max)
            .unwrap_or([DVec2::ZERO, DVec2::ONE]);
        let scale = round_down((ROOM / (max - min)).min_element(), &[1.0, 2.0, 2.5, 4.0, 5.0]);
        let step = round_down(30.0 / scale, &[1.0, 2.0, 5.0]);
        let first = (min / step - 0.1).floor();
        Self { axes, scale, step, first, cells: (max / step + 0.1).ceil() - first }
    }

    fn size(&self) -> DVec2 {
        self.cells * self.step * self.scale
    }

    fn place(&self, point: DVec3) -> DVec2 {
        let flat = DVec2::from(self.axes.map(|axis| axis.dot(point)));
        let offset = (flat - self.first * self.step) * self.scale;
        CORNER + dvec2(offset.x, self.size().y - offset.y)
    }
}

pub(super) fn write(sections: &Drawing<'_>, out: &mut dyn Write) -> io::Result<()> {
    let page = Page::new(sections);
    let count = sections.levels.len();
    let stride = count.div_ceil(LEGEND_ROWS).max(1);
    let legend_height = count.div_ceil(stride) as f64 * LEGEND_ROW;
    let end = CORNER + page.size().max(dvec2(130.0, legend_height));
    let DVec2 { x: width, y: height } = (end + dvec2(LEGEND_WIDTH, 26.0)).ceil();
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" "#)?;
    write!(out, r#"height="{height}mm" viewBox="0 0 {width} {height}" "#)?;
    writeln!(out, r#"font-family="Helvetica, Arial, sans-serif">"#)?;
    writeln!(out, "<title>{}</title>", xml_text(sections.title))?;
    writeln!(out, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
    let (normal, [right, up]) = (name(sections.normal), page.axes.map(name));
    let caption = format!("Sections along {normal}, with {right} to the right and {up} up");
    text(out, dvec2(CORNER.x, 13.0), 6.0, INK, "start", sections.title)?;
    text(out, dvec2(CORNER.x, 20.0), 3.2, FAINT, "start", &caption)?;
    grid(&page, out)?;

    let symbol = if normal.len() <= 2 { &normal } else { "d" };
    for (index, (offset, curves)) in sections.levels.iter().enumerate() {
        let color = color(index as f64 / (count - 1).max(1) as f64);
        let label = format!("{symbol} = {}", rounded(*offset));
        write!(out, r#"<g id="level-{index}" fill="none" stroke="{color}" stroke-width="0.35" "#)?;
        writeln!(out, r#"stroke-linejoin="round" stroke-linecap="round"><title>{label}</title>"#)?;
        for curve in curves {
            write!(out, r#"<path d=""#)?;
            let points = &curve.points()[..curve.points().len() - usize::from(curve.is_closed())];
            for (index, &point) in points.iter().enumerate() {
                let DVec2 { x, y } = page.place(point);
                write!(out, "{}{x:.5} {y:.5}", if index == 0 { "M" } else { " L" })?;
            }
            writeln!(out, r#"{}"/>"#, if curve.is_closed() { " Z" } else { "" })?;
        }
        writeln!(out, "</g>")?;
        if index % stride == 0 {
            let at = dvec2(end.x + 7.0, CORNER.y + 1.5 + (index / stride) as f64 * LEGEND_ROW);
            line(out, at, dvec2(7.0, 0.0), &color, 0.9)?;
            text(out, at + dvec2(9.5, 1.1), 3.2, INK, "start", &label)?;
        }
    }
    scale_bar(&page, dvec2(CORNER.x, end.y + 13.0), out)?;
    writeln!(out, "</svg>")
}

fn grid(page: &Page, out: &mut dyn Write) -> io::Result<()> {
    let (size, pitch) = (page.size(), page.step * page.scale);
    let label = |steps: f64| rounded(steps * page.step);
    for column in (0..=page.cells.x as u8).map(f64::from) {
        let foot = CORNER + dvec2(column * pitch, size.y);
        line(out, foot, dvec2(0.0, -size.y), "#dde2e8", 0.15)?;
        text(out, foot + dvec2(0.0, 4.5), 2.6, FAINT, "middle", &label(page.first.x + column))?;
    }
    for row in (0..=page.cells.y as u8).map(f64::from) {
        let start = CORNER + dvec2(0.0, size.y - row * pitch);
        line(out, start, dvec2(size.x, 0.0), "#dde2e8", 0.15)?;
        text(out, start + dvec2(-2.0, 0.9), 2.6, FAINT, "end", &label(page.first.y + row))?;
    }
    Ok(())
}

fn scale_bar(page: &Page, at: DVec2, out: &mut dyn Write) -> io::Result<()> {
    let pitch = dvec2(page.step * page.scale, 0.0);
    line(out, at, pitch * 2.0, INK, 0.35)?;
    for mark in [0.0, 1.0, 2.0] {
        let foot = at + pitch * mark;
        line(out, foot, dvec2(0.0, -1.8), INK, 0.35)?;
        text(out, foot + dvec2(0.0, 4.2), 2.8, INK, "middle", &rounded(mark * page.step))?;
    }
    let note = format!("1 model unit = {} mm", rounded(page.scale));
    text(out, at + pitch * 2.0 + dvec2(8.0, 0.3), 3.2, INK, "start", &note)
}

fn line(out: &mut dyn Write, at: DVec2, by: DVec2, color: &str, width: f64) -> io::Result<()> {
    let ([x1, y1], [x2, y2]) = (at.to_array(), (at + by).to_array());
    write!(out, r#"<line x1="{x1:.3}" y1="{y1:.3}" x2="{x2:.3}" y2="{y2:.3}" "#)?;
    writeln!(out, r#"stroke="{color}" stroke-width="{width}"/>"#)
}

fn text(
    out: &mut dyn Write,
    at: DVec2,
    size: f64,
    color: &str,
    anchor: &str,
    words: &str,
) -> io::Result<()> {
    write!(out, r#"<text x="{:.2}" y="{:.2}" font-size="{size}" fill="{color}" "#, at.x, at.y)?;
    writeln!(out, r#"text-anchor="{anchor}">{}</text>"#, xml_text(words))
}

/// An axis by its letter, or any other direction by its coordinates.
fn name(direction: DVec3) -> String {
    let Some(axis) = direction.to_array().iter().position(|c| c.abs() > 1.0 - tolerances::ROUNDING)
    else {
        let [x, y, z] = direction.to_array().map(|c| rounded((c * 1e3).round() / 1e3));
        return format!("({x}, {y}, {z})");
    };
    format!("{}{}", if direction[axis] < 0.0 { "-" } else { "" }, ["x", "y", "z"][axis])
}

/// The greatest of `mantissas` times a power of ten that does not exceed `value`.
fn round_down(value: f64, mantissas: &[f64]) -> f64 {
    let power = 10.0_f64.powf(value.log10().floor());
    mantissas.iter().map(|m| m * power).rfind(|&round| round <= value).unwrap_or(power)
}

/// A ramp from 0 to 1 whose colours all show well on white.
fn color(share: f64) -> String {
    const RAMP: [[u8; 3]; 5] =
        [[38, 52, 130], [20, 132, 176], [46, 150, 96], [222, 148, 24], [190, 44, 56]];
    let place = share * (RAMP.len() - 1) as f64;
    let stop = (place as usize).min(RAMP.len() - 2);
    let [from, to] = [stop, stop + 1].map(|stop| DVec3::from(RAMP[stop].map(f64::from)));
    let [red, green, blue] = from.lerp(to, place - stop as f64).to_array().map(|c| c as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}
