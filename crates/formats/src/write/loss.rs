use patchlight_scene::{Object, Scene};

use crate::source::quoted;

/// Says `what` happens to the objects that are `affected`, if there are any.
pub(super) fn loss(scene: &Scene, what: &str, affected: fn(&Object) -> bool) -> Option<String> {
    loss_in(scene.shapes.iter().flat_map(|s| &s.objects).filter(|o| affected(o)), what)
}

/// Says `what` happens to `objects`, if there are any.
pub(super) fn loss_in<'a>(
    mut objects: impl Iterator<Item = &'a Object>,
    what: &str,
) -> Option<String> {
    let first = match objects.next()?.name.as_str() {
        "" => "an unnamed object".to_owned(),
        name => quoted(name),
    };
    Some(match objects.count() {
        0 => format!("{what} in {first}"),
        more => format!("{what} in {first} and {more} more"),
    })
}

/// Counts the instances that no file is given.
pub(super) fn left_out(scene: &Scene) -> impl Iterator<Item = String> {
    let annotations = scene.instances.iter().filter(|i| i.hidden && i.is_annotation).count();
    let counts = [("annotations", annotations), ("hidden parts", scene.hidden_count())];
    let lost = counts.into_iter().filter(|&(_, count)| count > 0);
    lost.map(|(kind, count)| format!("{kind} are left out: {count}"))
}
