/// What a frame held and cost.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FrameStats {
    /// Triangles made.
    pub triangles: u64,
    /// Vertices made.
    pub vertices: u64,
    /// Patches, and pieces of split patches, that were not culled.
    pub patches: u64,
    /// If not, draw again: the buffers were too small and the frame showed the previous triangles,
    /// or it was coarser than it now need be.
    pub complete: bool,
    /// What the allowed error was multiplied by to fit the memory budget. Tell the user if above 1.
    pub coarsening: f64,
    /// Each pass's name and milliseconds, if timing is on and the device has timestamps.
    /// Which passes there are may change from one version to the next.
    pub pass_ms: Vec<(&'static str, f64)>,
}
