use std::ops::Range;

use patchlight_patches::PatchShape;

/// The hidden part of one instance.
#[derive(Debug, Default)]
pub struct Mask {
    pub is_whole: bool,
    /// Ascending.
    pub objects: Vec<usize>,
    /// Whether it takes patches from a closed shell, whose inside may then show.
    pub opens_shell: bool,
    /// Runs in the shape's order of patches, ascending and apart.
    runs: Vec<Range<usize>>,
}

impl Mask {
    pub const NONE: &Self =
        &Self { is_whole: false, objects: Vec::new(), opens_shell: false, runs: Vec::new() };

    /// Hides these objects, which ascend, or else all.
    pub fn new(shape: &PatchShape, objects: Option<Vec<usize>>) -> Self {
        let Some(objects) = objects else { return Self { is_whole: true, ..Self::default() } };
        let mut mask = Self { objects, ..Self::default() };
        for (rank, &patch) in shape.bvh().order.iter().enumerate() {
            let patch = &shape.patches[patch as usize];
            if mask.hides(patch.object as usize) {
                mask.opens_shell |= patch.closed;
                match mask.runs.last_mut() {
                    Some(run) if run.end == rank => run.end += 1,
                    _ => mask.runs.push(rank..rank + 1),
                }
            }
        }
        let mut facets = shape.facets.triangles.iter().enumerate();
        mask.opens_shell |=
            facets.any(|(k, facet)| facet.closed && mask.hides(shape.facets.object(k) as usize));
        mask
    }

    pub fn hides(&self, object: usize) -> bool {
        self.objects.binary_search(&object).is_ok()
    }

    /// The parts of a range of the shape's order that are not hidden.
    pub fn shown(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let Range { mut start, end } = range;
        let later = &self.runs[self.runs.partition_point(|run| run.end <= start)..];
        let gaps = later.iter().take_while(move |run| run.start < end).cloned();
        gaps.chain(std::iter::once(end..end))
            .map(move |gap| std::mem::replace(&mut start, gap.end)..gap.start)
            .filter(|part| !part.is_empty())
    }
}
