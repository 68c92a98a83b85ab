//! The controls of the clipping planes, a row for each.

use egui::{Slider, SliderClamping, Ui, vec2};
use glam::DVec4;
use patchlight_scene::Aabb;

use super::inspect;
use super::marks::span;
use crate::numbers::{retyped, with_digits};
use crate::planes;
use crate::state::State;

/// Where it `is_narrow`, a plane takes two rows.
pub(super) fn show(ui: &mut Ui, state: &mut State, is_narrow: bool) {
    let (bounds, towards_eye, mut cuts) =
        (state.bounds(), state.towards_eye(), planes::of(&state.style));
    let unit = state.settings.unit;
    let unit_m = state.document.as_ref().and_then(|document| document.scene.unit_m);
    let unit = unit_m.map_or((1.0, ""), |metres| (metres / unit.metres(), unit.symbol()));
    let mut number = 0;
    cuts.retain_mut(|plane| {
        number += 1;
        let row = |ui: &mut Ui| {
            ui.allocate_ui(vec2(205.0, ui.spacing().interact_size.y), |ui| {
                if let Some(axis) =
                    inspect::axis(ui, &format!("Plane {number}"), plane.truncate(), towards_eye)
                {
                    *plane = planes::halving(bounds, axis, towards_eye);
                }
            });
            if ui.button("Flip").on_hover_text("Keep the other side").clicked() {
                *plane = -*plane;
            }
            let is_removed = ui
                .button("×")
                .accessible_name(format!("Remove plane {number}"))
                .on_hover_text("Remove this plane")
                .clicked();
            if !is_narrow {
                position(ui, (number, plane), bounds, unit);
            }
            !is_removed
        };
        let stays = ui.horizontal(row).inner;
        if is_narrow {
            ui.scope(|ui| position(ui, (number, plane), bounds, unit));
        }
        stays
    });
    if (1..planes::MOST).contains(&cuts.len()) && ui.button("Add a plane").clicked() {
        cuts.push(planes::next(&cuts, bounds, towards_eye));
    }
    if number > 0 {
        ui.add_space(4.0);
    }
    planes::set(&mut state.style, &cuts);
}

/// One of the model's units is `factor` of those with the `symbol`.
fn position(
    ui: &mut Ui,
    (number, plane): (usize, &mut DVec4),
    bounds: Aabb,
    (factor, symbol): (f64, &str),
) {
    // Flipping the plane leaves its position's sign alone, so that along an axis it is a coordinate.
    let normal = plane.truncate();
    let scale = normal.length() * normal[normal.abs().max_position()].signum() / factor;
    let ([low, high], mut offset) = (span(bounds, normal / scale), -plane.w / scale);
    ui.spacing_mut().slider_width = if ui.layout().is_vertical() { 190.0 } else { 110.0 };
    let shown = |x: f64, _| with_digits(if x.abs() < 1e-9 * (high - low) { 0.0 } else { x }, 5);
    let parser = retyped(shown(offset, 0..=0));
    let slider = Slider::new(&mut offset, low..=high)
        .clamping(SliderClamping::Never)
        .suffix(format!(" {symbol}"));
    let slider = ui.add(slider.custom_formatter(shown).custom_parser(parser));
    if slider.accessible_name(format!("Position of plane {number}")).changed() {
        plane.w = -offset * scale;
    }
}
