//! Which object of a file is which object of an edited scene.
//!
//! Objects go by name, not by index, because saving may change the order in which they are read.

use std::collections::{BTreeMap, BTreeSet};

use patchlight_scene::{Geometry, Object, Scene};

use super::geometry;

/// Above this many changed objects of one name, they are paired by their order alone.
const MAX_SEARCH: usize = 256;

/// The indices of a shape and of one of its objects.
pub(super) type Place = (usize, usize);

#[derive(Default)]
pub(super) struct Pairing {
    /// For each drawn object of the file, its partner in the scene if it has one.
    pub(super) partners: BTreeMap<Place, Option<Place>>,
    /// The objects of the file that have no partner, or another form than it.
    pub(super) changed: BTreeSet<Place>,
    /// The objects of the scene that the file lacks.
    pub(super) added: Vec<Place>,
}

pub(super) fn at(scene: &Scene, (shape, object): Place) -> &Object {
    &scene.shapes[shape].objects[object]
}

impl Pairing {
    pub(super) fn new(file: &Scene, scene: &Scene) -> Self {
        // A construction that was given up must go from the file, though the form is the same.
        let is_given_up = |old, new| {
            at(file, old).construction.as_ref().is_some_and(|made| !made.is_plain())
                && at(scene, new).construction.is_none()
        };
        let same = |old, new| {
            is_same(&at(file, old).geometry, &at(scene, new).geometry) && !is_given_up(old, new)
        };
        let (mut pairing, mut named) = (Self::default(), by_name(scene));
        for (name, olds) in by_name(file) {
            let mut news = named.remove(name).unwrap_or_default().into_iter();
            let (mut left, mut free) = (Vec::new(), Vec::new());
            for old in olds {
                match news.next() {
                    Some(new) if same(old, new) => drop(pairing.partners.insert(old, Some(new))),
                    new => {
                        left.push(old);
                        free.extend(new);
                    }
                }
            }
            free.extend(news);
            if left.len() <= MAX_SEARCH {
                left.retain(|&old| {
                    let equal = |&new: &Place| {
                        at(file, old).geometry == at(scene, new).geometry && !is_given_up(old, new)
                    };
                    let twin = free.iter().position(equal).map(|index| free.remove(index));
                    pairing.partners.insert(old, twin);
                    twin.is_none()
                });
            }
            let mut free = free.into_iter();
            pairing.partners.extend(left.iter().map(|&old| (old, free.next())));
            pairing.changed.extend(left);
            pairing.added.extend(free);
        }
        pairing.added.extend(named.into_values().flatten());
        pairing
    }

    /// Whether all partners are drawn in the same places.
    pub(super) fn is_placed_alike(&self, file: &Scene, scene: &Scene) -> bool {
        let [old, new] = [file, scene].map(|scene| {
            let mut transforms = vec![Vec::new(); scene.shapes.len()];
            scene.instances.iter().for_each(|i| transforms[i.shape].push(i.transform));
            transforms
        });
        let shapes: BTreeSet<_> =
            self.partners.iter().filter_map(|(old, new)| Some((old.0, new.as_ref()?.0))).collect();
        shapes.into_iter().all(|(a, b)| old[a] == new[b])
    }
}

fn by_name(scene: &Scene) -> BTreeMap<&str, Vec<Place>> {
    let mut named = BTreeMap::<_, Vec<_>>::new();
    for shape in scene.instances.iter().map(|instance| instance.shape).collect::<BTreeSet<_>>() {
        for (index, object) in scene.shapes[shape].objects.iter().enumerate() {
            named.entry(object.name.as_str()).or_default().push((shape, index));
        }
    }
    named
}

/// Whether the two are the same in all that a scene file can say.
fn is_same(a: &Geometry, b: &Geometry) -> bool {
    let keys = |mesh| Some(geometry::tables(mesh, &[]).ok()?.pop()?.keys);
    match (a, b) {
        _ if a == b => true,
        (Geometry::Mesh(x), Geometry::Mesh(y)) => {
            x.positions() == y.positions() && keys(a) == keys(b)
        }
        // Trimmed faces are not edited, and the numbers of their materials may have shifted.
        (Geometry::Brep(_), Geometry::Brep(_)) => a.net() == b.net(),
        _ => false,
    }
}
