/// An instance of a model, or one of its objects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Part {
    /// An index into [`PatchSet::instances`](patchlight_patches::PatchSet::instances).
    pub instance: usize,
    /// An index into the objects of that instance's shape, or `None` for all of them.
    pub object: Option<usize>,
}

impl Part {
    /// All of an instance.
    pub const fn whole(instance: usize) -> Self {
        Self { instance, object: None }
    }

    /// One object, in one instance only.
    pub const fn object(instance: usize, object: usize) -> Self {
        Self { instance, object: Some(object) }
    }
}
