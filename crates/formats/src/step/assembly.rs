//! From parts that place each other to the tree of their occurrences.

use patchlight_scene::{Assembly, Instance};
use rustc_hash::FxHashMap;

use super::entity::Flaw;
use super::structure::{Link, Product};
use super::styles::Styles;
use crate::branch::Branch;
use crate::limits::MAX_INSTANCES;
use crate::words::plain_name;

/// How many styles of nested occurrences may be pending on one way down the tree.
const MAX_PENDING: usize = 256;

/// A part, as one way down the tree reaches it.
#[derive(Clone, Default)]
struct Reached {
    /// Its `shape` is the index of the part.
    instance: Instance,
    /// For each link on the way that an override names, the index of that.
    named: Vec<usize>,
}

/// The tree of all parts. `own` has what each part draws by itself, and `room` is how many more
/// nodes there may be. Materials of `styles` count from `first_material`.
pub(super) fn tree(
    parts: &mut [Product<'_>],
    own: &[Branch],
    (styles, first_material): (&Styles, usize),
    room: &mut usize,
    flaws: &mut Vec<Flaw>,
) -> Branch {
    cut_cycles(parts, flaws);
    let mut overrides = FxHashMap::<_, Vec<_>>::default();
    for (index, style) in styles.overrides.iter().enumerate() {
        style.links.iter().for_each(|&link| overrides.entry(link).or_default().push(index));
    }
    let follow = |outer: &Reached, link: &Link<'_>| {
        let Reached { mut instance, mut named } = outer.clone();
        (instance.shape, instance.name) = (link.part, plain_name(&link.name));
        instance.transform *= link.transform;
        instance.hidden |= styles.hides(link.entity);
        let renumbered = |material: Option<usize>| material.map(|index| first_material + index);
        instance.material = instance.material.or(renumbered(styles.of(link.entity)));
        for &index in overrides.get(&link.entity.index).into_iter().flatten().take(MAX_PENDING) {
            let style = &styles.overrides[index];
            if named.iter().filter(|&&other| other == index).count() + 1 == style.links.len() {
                instance.material = renumbered(style.material).or(instance.material);
                instance.hidden |= style.is_hidden;
            } else if named.len() < MAX_PENDING {
                named.push(index);
            }
        }
        Reached { instance, named }
    };
    let start = |&root: &usize| Reached {
        instance: Instance::new(root, Default::default()),
        named: Vec::new(),
    };
    let mut pending: Vec<_> = roots(parts).iter().rev().map(start).collect();
    let (mut tree, mut is_full) = (Branch::default(), false);
    while let Some(mut reached) = pending.pop() {
        let outer = &reached.instance;
        let (part, own) = (&parts[outer.shape], &own[outer.shape]);
        // A shape of the part's own was paid for with the link to it.
        let linked = if part.externals.is_empty() { 0 } else { own.size() };
        let (cost, left) = (part.children.len() + linked, *room);
        *room = left.saturating_sub(cost);
        if cost > left && !std::mem::replace(&mut is_full, true) {
            let links = part.children.iter().map(|link| link.entity);
            let first = links.chain(part.externals.iter().map(|file| file.document)).next();
            let excess =
                format!("makes more than {MAX_INSTANCES} instances; the rest are left out");
            flaws.extend(first.map(|first| first.flaw(excess)));
        }
        let name = if outer.name.is_empty() { plain_name(&part.name) } else { outer.name.clone() };
        let (nothing, place) =
            (Branch::default(), Assembly::new(&name, plain_name(&part.name), outer.parent));
        let own = if linked <= left { own } else { &nothing };
        let mut parent = None;
        let added = if part.children.is_empty() {
            tree.graft(own, place)
        } else {
            parent = tree.add_assembly(place);
            tree.add_all(own, parent)
        };
        for instance in added {
            instance.transform = outer.transform * instance.transform;
            instance.material = outer.material.or(instance.material);
            instance.hidden |= outer.hidden;
            if instance.name.is_empty() {
                instance.name.clone_from(&name);
            }
        }
        reached.instance.parent = parent;
        pending.extend(part.children.iter().take(left).rev().map(|link| follow(&reached, link)));
    }
    tree
}

/// The parts that no other places.
fn roots(parts: &[Product<'_>]) -> Vec<usize> {
    let mut placed = vec![false; parts.len()];
    parts.iter().flat_map(|part| &part.children).for_each(|link| placed[link.part] = true);
    (0..parts.len()).filter(|&part| !placed[part]).collect()
}

/// Removes each link by which a part would come to hold itself.
fn cut_cycles(parts: &mut [Product<'_>], flaws: &mut Vec<Flaw>) {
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
