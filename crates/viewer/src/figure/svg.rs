//! A figure as SVG.

use std::fmt::{self, Write};

use egui::Color32;
use kurbo::{BezPath, PathEl, Point};

use super::font::BASELINE;
use super::marks::{CORNER, DASHES, Figure, Mark};
use crate::text::plain;

impl Figure {
    /// The text of an SVG file. It holds paths, circles, rectangles and text, and no bitmap.
    pub fn to_svg(&self) -> String {
        fmt::from_fn(|out| self.write_svg(out)).to_string()
    }

    fn write_svg(&self, out: &mut impl Write) -> fmt::Result {
        let size = self.rect.size();
        let ([width, height], size_px) =
            ([size.width, size.height].map(rounded), (size * self.pixels_per_point).round());
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        write!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}" "#,
            size_px.width, size_px.height
        )?;
        write!(
            out,
            r#"viewBox="0 0 {width} {height}" stroke-linecap="round" stroke-linejoin="round" "#
        )?;
        writeln!(
            out,
            r#"font-family="Ubuntu, Helvetica, Arial, sans-serif" text-anchor="middle">"#
        )?;
        writeln!(out, "<title>{}</title>", escaped(&self.title))?;
        if let Some(color) = self.background {
            writeln!(out, r#"<rect width="{width}" height="{height}"{}/>"#, paint("fill", color))?;
        }
        self.marks.iter().try_for_each(|mark| write_mark(mark, out))?;
        writeln!(out, "</svg>")
    }
}

fn write_mark(mark: &Mark, out: &mut impl Write) -> fmt::Result {
    match mark {
        Mark::Stroke { path, width, color, is_dashed } => {
            write!(
                out,
                r#"<path fill="none"{} stroke-width="{}""#,
                paint("stroke", *color),
                rounded(*width)
            )?;
            if *is_dashed {
                write!(out, r#" stroke-dasharray="{} {}""#, DASHES[0], DASHES[1])?;
            }
            writeln!(out, r#" d="{}"/>"#, commands(path))
        }
        Mark::Dot { circle, fill, rim: (width, rim) } => {
            let [x, y, r] = [circle.center.x, circle.center.y, circle.radius].map(rounded);
            let (fill, rim) = (paint("fill", *fill), paint("stroke", *rim));
            writeln!(
                out,
                r#"<circle cx="{x}" cy="{y}" r="{r}"{fill}{rim} stroke-width="{width}"/>"#
            )
        }
        Mark::Plate { rect, fill } => {
            let [x, y, width, height] =
                [rect.x0, rect.y0, rect.width(), rect.height()].map(rounded);
            let fill = paint("fill", *fill);
            writeln!(
                out,
                r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="{CORNER}"{fill}/>"#
            )
        }
        Mark::Text { center, text, size, color } => {
            let [x, y] = [center.x, center.y + BASELINE * size].map(rounded);
            let (fill, text) = (paint("fill", *color), escaped(text));
            writeln!(out, r#"<text x="{x}" y="{y}" font-size="{size}"{fill}>{text}</text>"#)
        }
    }
}

fn commands(path: &BezPath) -> String {
    let at = |point: Point| format!("{} {}", rounded(point.x), rounded(point.y));
    let command = |element| match element {
        PathEl::MoveTo(to) => format!("M{}", at(to)),
        PathEl::LineTo(to) => format!("L{}", at(to)),
        PathEl::QuadTo(a, to) => format!("Q{} {}", at(a), at(to)),
        PathEl::CurveTo(a, b, to) => format!("C{} {} {}", at(a), at(b), at(to)),
        PathEl::ClosePath => "Z".into(),
    };
    path.iter().map(command).collect::<Vec<_>>().join(" ")
}

/// Slide programs know no colours with alpha, so opacity is an attribute of its own.
fn paint(name: &str, color: Color32) -> String {
    let [red, green, blue, alpha] = color.to_srgba_unmultiplied();
    let opaque = format!(r##" {name}="#{red:02x}{green:02x}{blue:02x}""##);
    match alpha {
        0 => format!(r#" {name}="none""#),
        u8::MAX => opaque,
        _ => format!(r#"{opaque} {name}-opacity="{:.2}""#, f32::from(alpha) / 255.0),
    }
}

fn rounded(x: f64) -> f64 {
    (x * 1e3).round() / 1e3 + 0.0
}

fn escaped(text: &str) -> String {
    let text = plain(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
