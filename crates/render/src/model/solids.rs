//! Which objects of a shape make up each of its solids.

use patchlight_patches::PatchShape;

/// For each object, the first of those that it shares closed shells with. It is found by union-find.
pub(super) fn first_objects(shape: &PatchShape, object_count: usize) -> Vec<u32> {
    let mut parents = Vec::from_iter(0..object_count as u32);
    if object_count < 2 {
        return parents;
    }
    let mut join = |a, b| {
        let [a, b] = [a, b].map(|object| root(&mut parents, object));
        parents[a.max(b) as usize] = a.min(b);
    };
    for patch in shape.patches.iter().filter(|patch| patch.closed) {
        let count: usize = patch.use_counts.iter().map(|&count| usize::from(count)).sum();
        for edge_use in &shape.uses[patch.first_use as usize..][..count] {
            let other = &shape.patches[shape.edges[edge_use.edge as usize].patch as usize];
            if other.closed {
                join(patch.object, other.object);
            }
        }
    }
    let mut owners = vec![None; shape.facets.points.len()];
    for (k, facet) in shape.facets.triangles.iter().enumerate().filter(|(_, facet)| facet.closed) {
        let object = shape.facets.object(k);
        for corner in facet.corners {
            join(object, *owners[corner as usize].get_or_insert(object));
        }
    }
    (0..object_count as u32).map(|object| root(&mut parents, object)).collect()
}

fn root(parents: &mut [u32], mut object: u32) -> u32 {
    while parents[object as usize] != object {
        parents[object as usize] = parents[parents[object as usize] as usize];
        object = parents[object as usize];
    }
    object
}
