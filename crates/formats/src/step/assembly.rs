//! From parts that place each other to a flat list of instances.

use glam::DAffine3;
use patchlight_scene::Instance;

use super::file::Flaw;
use super::structure::Part;
use crate::limits::MAX_INSTANCES;
use crate::text::plain_name;

/// The instances of all parts. `shapes` has the index of each part's shape, if it has one.
pub(super) fn instances(
    parts: &mut [Part<'_>],
    shapes: &[Option<usize>],
    flaws: &mut Vec<Flaw>,
) -> Vec<Instance> {
    cut_cycles(parts, flaws);
    let roots = roots(parts);
    let start = |&root: &usize| (root, DAffine3::IDENTITY, "", None);
    let mut pending: Vec<_> = roots.iter().rev().map(start).collect();
    let (mut instances, mut room) = (Vec::new(), Some(MAX_INSTANCES));
    while let Some((index, transform, name, material)) = pending.pop() {
        let part = &parts[index];
        if let Some(shape) = shapes[index] {
            let mut instance = Instance::new(shape, transform);
            instance.name = plain_name(if name.is_empty() { &part.name } else { name });
            instance.material = material;
            instances.push(instance);
        }
        let (Some(left), Some(first)) = (room, part.children.first()) else { continue };
        room = left.checked_sub(part.children.len());
        if room.is_none() {
            let excess =
                format!("makes more than {MAX_INSTANCES} instances; the rest are left out");
            flaws.push(first.entity.flaw(excess));
        }
        pending.extend(part.children.iter().take(left).rev().map(|link| {
            (link.part, transform * link.transform, link.name.as_str(), material.or(link.material))
        }));
    }
    instances
}

/// The parts that no other places.
fn roots(parts: &[Part<'_>]) -> Vec<usize> {
    let mut placed = vec![false; parts.len()];
    parts.iter().flat_map(|part| &part.children).for_each(|link| placed[link.part] = true);
    (0..parts.len()).filter(|&part| !placed[part]).collect()
}

/// Removes each link by which a part would come to hold itself.
fn cut_cycles(parts: &mut [Part<'_>], flaws: &mut Vec<Flaw>) {
    let (mut entered, mut open) = (vec![false; parts.len()], vec![false; parts.len()]);
    for start in roots(parts).into_iter().chain(0..parts.len()) {
        let mut path = vec![(start, None)];
        while let Some((part, links)) = path.last_mut() {
            let part = *part;
            if links.is_none() && std::mem::replace(&mut entered[part], true) {
                path.pop();
                continue;
            }
            open[part] = true;
            let links =
                links.get_or_insert_with(|| std::mem::take(&mut parts[part].children).into_iter());
            match links.next() {
                Some(link) if open[link.part] => {
                    let cycle = link.entity.flaw("is part of a cycle of references");
                    flaws.push(cycle.costs("placement", link.entity));
                }
                Some(link) => {
                    path.push((link.part, None));
                    parts[part].children.push(link);
                }
                None => {
                    open[part] = false;
                    path.pop();
                }
            }
        }
    }
}
