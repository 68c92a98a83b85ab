//! A view as text, such as the end of an address.

use std::fmt::Display;
use std::str::FromStr;

use glam::{DVec3, DVec4};
use patchlight_render::{Mode, Part, Style};

use crate::planes;
use crate::state::State;

/// The significant digits of the eye's distance that a place keeps.
const DIGITS: f64 = 5.0;

fn switches(style: &mut Style) -> [(&'static str, &mut bool); 10] {
    [
        ("wireframe", &mut style.wireframe),
        ("nets", &mut style.nets),
        ("edges", &mut style.edges),
        ("open", &mut style.open_edges),
        ("joints", &mut style.joints),
        ("grid", &mut style.grid),
        ("axes", &mut style.axes),
        ("shadows", &mut style.shadows),
        ("silhouettes", &mut style.silhouettes),
        ("occlusion", &mut style.ambient_occlusion),
    ]
}

fn name(mode: Mode) -> String {
    format!("{mode:?}").to_lowercase()
}

fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(",")
}

/// Numbers with the decimals that suit a `size`.
fn numbers(values: &[f64], size: f64) -> String {
    let scale = 10_f64.powf((DIGITS - size.log10().floor()).clamp(0.0, 22.0));
    list(values.iter().map(|value| (value * scale).round() / scale + 0.0))
}

/// Parts as `3`, `4.2` for an object, and `7-9` for a run of instances.
fn parts(parts: &[Part]) -> String {
    let follows = |a: &Part, b: &Part| a.object.is_none() && *b == Part::whole(a.instance + 1);
    list(parts.chunk_by(follows).map(|run| match (run[0].instance, run[0].object, run.len()) {
        (instance, Some(object), _) => format!("{instance}.{object}"),
        (instance, None, 1) => instance.to_string(),
        (first, None, count) => format!("{first}-{}", first + count - 1),
    }))
}

/// The camera, the style and what is hidden, as `key=value&…`.
pub(crate) fn of(state: &State) -> String {
    let (camera, mut style) = (state.view_without_panel().camera, state.style);
    let place = |point: DVec3| numbers(&point.to_array(), camera.distance());
    let shown = switches(&mut style).into_iter().filter(|switch| *switch.1).map(|switch| switch.0);
    let mut keys = vec![
        ("eye", place(camera.eye)),
        ("target", place(camera.target)),
        ("up", numbers(&camera.up.to_array(), 1.0)),
        (if camera.orthographic { "ortho" } else { "fov" }, numbers(&[camera.fov_deg], 1.0)),
        ("show", list(shown)),
    ];
    keys.extend((style.mode != Mode::Shaded).then(|| ("mode", name(style.mode))));
    keys.extend(
        style.direction.map(|direction| ("direction", numbers(&direction.to_array(), 1.0))),
    );
    keys.extend(
        (style.stripes != Style::default().stripes).then(|| ("stripes", list([style.stripes]))),
    );
    keys.extend(style.curvature_range.map(|range| ("range", numbers(&[range], range))));
    keys.extend(style.contour_spacing.map(|spacing| ("contours", numbers(&[spacing], spacing))));
    let size = camera.distance().min(1.0);
    keys.extend(style.clip_planes().map(|plane| ("clip", numbers(&plane.to_array(), size))));
    let explosion = state.pose.explosion;
    keys.extend((explosion != 0.0).then(|| ("explode", numbers(&[explosion], 1.0))));
    for (key, set) in [("hide", &state.assembly.hidden), ("through", &state.assembly.see_through)] {
        keys.extend((!set.is_empty()).then(|| (key, parts(&set.list()))));
    }
    keys.iter().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join("&")
}

fn parsed<const N: usize>(text: &str) -> Option<[f64; N]> {
    let all = text.split(',').map(|word| word.parse().ok().filter(|x: &f64| x.abs() < 1e30));
    all.collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn positive(text: &str) -> Option<f64> {
    parsed(text).map(|[number]| number).filter(|&number| number > 0.0)
}

fn parsed_parts(text: &str, count: usize) -> Option<Vec<Part>> {
    let (index, mut parts) = (|word| usize::from_str(word).ok().filter(|&k| k < count), Vec::new());
    for word in text.split(',') {
        match (word.split_once('.'), word.split_once('-').unwrap_or((word, word))) {
            (Some((instance, object)), _) => {
                parts.push(Part::object(index(instance)?, object.parse().ok()?));
            }
            (None, (first, last)) if parts.len() <= count => {
                parts.extend((index(first)?..=index(last)?).map(Part::whole));
            }
            _ => return None,
        }
    }
    Some(parts)
}

/// Takes up what the text says, and returns the keys that it could not.
pub(crate) fn restore<'t>(text: &'t str, state: &mut State) -> Vec<&'t str> {
    let (mut camera, mut style) = (state.view_without_panel().camera, state.style);
    let count = state.document.as_ref().map_or(0, |document| document.patches.instances().len());
    let (mut cuts, mut explosion, mut hidden, mut through) =
        (Vec::new(), 0.0, Vec::new(), Vec::new());
    let plain = Style::default();
    (style.mode, style.direction, style.stripes) = (plain.mode, None, plain.stripes);
    (style.curvature_range, style.contour_spacing) = (None, None);

    let mut take = |key: &str, value: &str| {
        let direction = || DVec3::from(parsed(value)?).try_normalize();
        match key {
            "eye" => camera.eye = parsed(value)?.into(),
            "target" => camera.target = parsed(value)?.into(),
            "up" => camera.up = direction()?,
            "fov" | "ortho" => {
                camera.fov_deg = positive(value).filter(|&fov| fov < 180.0)?;
                camera.orthographic = key == "ortho";
            }
            "show" => {
                for (name, is_on) in switches(&mut style) {
                    *is_on = value.split(',').any(|word| word == name);
                }
            }
            "mode" => style.mode = Mode::ALL.into_iter().find(|&mode| name(mode) == value)?,
            "direction" => style.direction = Some(direction()?),
            "stripes" => style.stripes = value.parse().ok().filter(|n| (1..=1000).contains(n))?,
            "range" => style.curvature_range = Some(positive(value)?),
            "contours" => style.contour_spacing = Some(positive(value)?),
            "clip" if cuts.len() < planes::MOST => {
                let plane = DVec4::from(parsed(value)?);
                cuts.push(
                    Some(plane / plane.truncate().length()).filter(|plane| plane.is_finite())?,
                );
            }
            "explode" => explosion = positive(value).filter(|&explosion| explosion <= 100.0)?,
            "hide" => hidden = parsed_parts(value, count)?,
            "through" => through = parsed_parts(value, count)?,
            _ => return None,
        }
        Some(())
    };
    let pairs = text.split('&').map(|pair| pair.split_once('=').unwrap_or((pair, "")));
    let mut refused: Vec<_> =
        pairs.filter(|(key, value)| take(key, value).is_none()).map(|pair| pair.0).collect();

    planes::set(&mut style, &cuts);
    (state.style, state.pose.explosion) = (style, explosion);
    state.assembly.hidden.replace(hidden);
    state.assembly.see_through.replace(through);
    match camera.distance().is_normal() {
        true => state.look_from(camera),
        false => refused.push("eye"),
    }
    refused
}
