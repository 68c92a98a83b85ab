use patchlight_scene::brep::Surface;

/// `base`, moved along its normal. An offset of an offset becomes one, since each level of nesting
/// would double the work of finding a point.
pub(crate) fn offset_surface(base: Surface, distance: f64) -> Surface {
    match base {
        Surface::Offset { base, distance: own } => {
            Surface::Offset { base, distance: own + distance }
        }
        base => Surface::Offset { base: base.into(), distance },
    }
}
