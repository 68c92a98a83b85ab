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
    /// If not, the frame showed the previous triangles. There is now more room: draw again.
    pub complete: bool,
    /// What the allowed error was multiplied by to fit the memory budget. Tell the user if above 1.
    pub coarsening: f64,
    /// Each pass's name and milliseconds, if timing is on and the device has timestamps.
    pub pass_ms: Vec<(&'static str, f64)>,
}

impl Default for FrameStats {
    fn default() -> Self {
        Self {
            triangles: 0,
            vertices: 0,
            patches: 0,
            complete: true,
            coarsening: 1.0,
            pass_ms: Vec::new(),
        }
    }
}
