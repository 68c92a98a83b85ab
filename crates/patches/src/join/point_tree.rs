//! A k-d tree of points. Unlike a grid, it suits a shape with detail at very different scales.

use std::ops::ControlFlow;

use glam::DVec3;
use patchlight_scene::Aabb;

const LEAF_SIZE: usize = 8;
const PARALLEL_SIZE: usize = 4096;

/// Each node is a range of `items`, split at its middle one.
pub(crate) struct PointTree {
    items: Vec<Item>,
}

#[derive(Clone, Copy)]
pub(crate) struct Item {
    pub(crate) point: DVec3,
    pub(crate) id: u32,
    axis: u8,
}

impl PointTree {
    pub(crate) fn new(points: impl Iterator<Item = (u32, DVec3)>) -> Self {
        let mut items: Vec<_> = points.map(|(id, point)| Item { point, id, axis: 0 }).collect();
        arrange(&mut items);
        Self { items }
    }

    /// All points, with those near in space mostly near in order.
    pub(crate) fn items(&self) -> &[Item] {
        &self.items
    }

    /// Visits the points within `margin` of `region` along every axis, until `visit` breaks.
    pub(crate) fn search(
        &self,
        region: Aabb,
        margin: f64,
        mut visit: impl FnMut(&Item) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        search(
            &self.items,
            &Aabb { min: region.min - margin, max: region.max + margin },
            &mut visit,
        )
    }
}

fn arrange(items: &mut [Item]) {
    let count = items.len();
    if count <= LEAF_SIZE {
        return;
    }
    let bounds = Aabb::of(items.iter().map(|item| item.point));
    let axis = (bounds.max - bounds.min).max_position();
    let (below, middle, above) =
        items.select_nth_unstable_by(count / 2, |a, b| a.point[axis].total_cmp(&b.point[axis]));
    middle.axis = axis as u8;
    if count < PARALLEL_SIZE {
        arrange(below);
        arrange(above);
    } else {
        rayon::join(|| arrange(below), || arrange(above));
    }
}

fn search(
    mut items: &[Item],
    region: &Aabb,
    visit: &mut impl FnMut(&Item) -> ControlFlow<()>,
) -> ControlFlow<()> {
    while items.len() > LEAF_SIZE {
        let half = items.len() / 2;
        let (below, middle, above) = (&items[..half], &items[half], &items[half + 1..]);
        let axis = usize::from(middle.axis);
        if region.max[axis] < middle.point[axis] {
            items = below;
            continue;
        }
        if region.min[axis] <= middle.point[axis] {
            if region.contains(middle.point) {
                visit(middle)?;
            }
            search(below, region, visit)?;
        }
        items = above;
    }
    items.iter().filter(|item| region.contains(item.point)).try_for_each(visit)
}
