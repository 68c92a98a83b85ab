//! Says of each job of a frame how its part looks, and which solid it bounds. `tags.wgsl` reads it.

use glam::Vec3;
use rustc_hash::FxHashMap;

use crate::layout::{TAG_CAPPED, TAG_RECOLORED, TAG_SELECTED, TAG_SOLID_SHIFT, Tag};
use crate::model::{Placed, palette};
use crate::plan::Plan;
use crate::{Appearance, Model, Style};

/// What the three digits in `caps.wgsl` can hold. Further solids share the last one's look.
const MOST_SOLIDS: usize = 1 << 18;

pub(super) struct Tags {
    pub(super) jobs: Vec<Tag>,
    /// Of those that a plane may cut.
    pub(super) solids: Vec<Tag>,
}

impl Tags {
    pub(super) fn new(model: &Model, plan: &Plan, style: &Style) -> Self {
        let patches = plan.batches.iter().flat_map(|batch| {
            let all = &model.patches().shapes()[batch.shape].patches;
            let patches = plan.patches(model, batch).iter().map(|&k| &all[k as usize]);
            patches.map(|patch| (batch.instance, patch.object, patch.closed))
        });
        let clusters = plan
            .fetched
            .owners
            .iter()
            .map(|(instance, group)| (*instance, group.object, group.is_closed));
        let (mut solids, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut tag_of = |(instance, object, is_closed): (usize, u32, bool)| {
            let placed = &model.instances[instance];
            let mut tag = encode(model.appearances.of(placed.source, object as usize));
            if let Some(first) =
                is_closed.then(|| cut_solid(model, placed, object, style)).flatten()
            {
                let number = *numbers.entry((instance, first)).or_insert_with(|| {
                    if solids.len() < MOST_SOLIDS {
                        solids.push(solid_tag(model, placed, first));
                    }
                    solids.len() as u32 - 1
                });
                tag.flags |= TAG_CAPPED | number << TAG_SOLID_SHIFT;
            }
            tag
        };
        // Jobs come in runs of one object.
        let mut last = None;
        let jobs = patches.chain(clusters).map(|owner| {
            last.take_if(|(known, _)| *known != owner);
            last.get_or_insert_with(|| (owner, tag_of(owner))).1
        });
        Self { jobs: jobs.collect(), solids }
    }
}

/// The first object of an object's solid, if a plane may cut that and none of it is hidden.
fn cut_solid(model: &Model, placed: &Placed, object: u32, style: &Style) -> Option<usize> {
    let shape = &model.patches().shapes()[placed.shape];
    style.unit_clip_planes().find(|plane| {
        let bounds = shape.bounds.transformed(&placed.world_from_shape);
        // The whole diagonal's reach, where half would do, leaves room for rounding.
        let reach = plane.truncate().abs().dot(bounds.max - bounds.min);
        plane.dot(bounds.center().extend(1.0)).abs() <= reach
    })?;
    let solids = model.shapes[placed.shape].solids(shape);
    let first = solids.get(object as usize)?;
    let is_open =
        model.hidden.of(placed.source).objects.iter().any(|&k| solids.get(k) == Some(first));
    (!is_open).then_some(*first as usize)
}

fn solid_tag(model: &Model, placed: &Placed, object: usize) -> Tag {
    let entry = placed.material.unwrap_or_else(|| model.shapes[placed.shape].main_material(object));
    let appearance = model.appearances.of(placed.source, object);
    let color = appearance
        .color
        .map_or(model.palette.entries[entry as usize].color.into(), palette::visible);
    // It does not depend on what is in view, so the hatching stays as the camera moves.
    let hatching = (placed.source + object) as u32;
    Tag { paint: paint(color, 1.0), flags: encode(appearance).flags | hatching << TAG_SOLID_SHIFT }
}

fn encode(Appearance { color, opacity, selected }: Appearance) -> Tag {
    Tag {
        paint: paint(color.map_or(Vec3::ONE, palette::visible), opacity),
        flags: (u32::from(color.is_some()) * TAG_RECOLORED) | (u32::from(selected) * TAG_SELECTED),
    }
}

fn paint(color: Vec3, opacity: f32) -> u32 {
    let fractions = color.map(f32::sqrt).extend(opacity).to_array();
    u32::from_le_bytes(fractions.map(|x| (255.0 * x).round() as u8))
}
