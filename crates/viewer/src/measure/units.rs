//! Measures as text, in the user's unit.

use glam::DVec3;

use crate::document::Document;
use crate::settings::Unit;

/// Trimmed faces are held to about a millionth of the model's size.
const DIGITS: f64 = 6.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Units {
    /// The length of the model's unit in the user's.
    scale: f64,
    /// There is none if the file gives no unit.
    symbol: Option<&'static str>,
    /// Of lengths, which all have the same resolution.
    decimals: usize,
}

/// The decimals that give `size` all its digits.
fn decimals_for(size: f64) -> usize {
    (DIGITS - 1.0 - size.abs().log10().floor()).clamp(0.0, 18.0) as usize
}

/// With no trailing zeros, and no sign on zero.
fn fixed(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    let text = if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0" } else { text }.to_owned()
}

impl Units {
    pub(crate) fn new(document: &Document, unit: Unit) -> Self {
        let unit_m = document.scene.unit_m;
        let scale = unit_m.map_or(1.0, |metres| metres / unit.metres());
        let decimals = decimals_for(scale * document.patches.bounds().diagonal()).max(3);
        Self { scale, symbol: unit_m.map(|_| unit.symbol()), decimals }
    }

    fn with_symbol(self, text: &str, power: &str) -> String {
        self.symbol.map_or_else(|| text.to_owned(), |symbol| format!("{text} {symbol}{power}"))
    }

    fn lengths(self, lengths: &[f64], separator: &str) -> String {
        let all: Vec<_> =
            lengths.iter().map(|length| fixed(length * self.scale, self.decimals)).collect();
        self.with_symbol(&all.join(separator), "")
    }

    pub(crate) fn length(self, length: f64) -> String {
        self.lengths(&[length], "")
    }

    pub(crate) fn point(self, point: DVec3) -> String {
        self.lengths(&point.to_array(), ", ")
    }

    pub(crate) fn size(self, size: DVec3) -> String {
        self.lengths(&size.to_array(), " × ")
    }

    pub(crate) fn area(self, area: f64) -> String {
        let area = area * self.scale.powi(2);
        self.with_symbol(&fixed(area, decimals_for(area)), "²")
    }

    pub(crate) fn volume(self, volume: f64) -> String {
        let volume = volume * self.scale.powi(3);
        self.with_symbol(&fixed(volume, decimals_for(volume)), "³")
    }

    pub(crate) fn angle(degrees: f64) -> String {
        fixed(degrees, 3) + "°"
    }

    pub(crate) fn direction(direction: DVec3) -> String {
        direction.to_array().map(|x| fixed(x, 4)).join(", ")
    }
}
