/// What a frame held and cost.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FrameStats {
    /// Triangles drawn: those made for the frame, and those kept from earlier ones.
    pub triangles: u64,
    /// Their vertices.
    pub vertices: u64,
    /// Patches, and pieces of split patches, that were tessellated and not culled.
    pub patches: u64,
    /// If not, draw again: the buffers were too small and the frame showed the previous triangles,
    /// or it was coarser than it now need be.
    pub complete: bool,
    /// What the allowed error was multiplied by to fit the memory budget. Tell the user if above 1.
    pub coarsening: f64,
    /// Each pass's name and milliseconds, if timing is on and the device has timestamps.
    /// Which passes there are may change from one version to the next.
    pub pass_ms: Vec<(&'static str, f64)>,
    /// Patches and pieces that the GPU looked at, culled or not.
    pub patches_touched: u64,
    /// Those of the triangles that were kept from earlier frames.
    pub kept_triangles: u64,
    /// The memory on the GPU that holds all kept triangles.
    pub kept_bytes: u64,
    /// The compute dispatches that made and gathered the triangles.
    pub dispatches: u32,
    /// What was sent to the GPU for the triangles since the frame before.
    pub uploaded_bytes: u64,
    /// Instances in view that are not drawn, because the device has no room for all their patches
    /// in one frame. Tell the user if there are any.
    pub omitted_instances: u64,
    /// A large polygon mesh is held in single precision. In a view so close that this exceeds the
    /// allowed error, it is how many pixels the mesh may be off, and otherwise 0. Tell the user.
    pub rounding_px: f64,
    /// A frame can have 1,024 materials. If the model has more, similar ones are drawn alike, and this
    /// is how many are drawn as another. Tell the user.
    pub merged_materials: u64,
    /// How many images are drawn smaller than they are, or not at all, to fit the GPU. Tell the user.
    pub reduced_images: u64,
}

impl FrameStats {
    /// What the frame gave up to fit the GPU, a sentence each. Show these to your users.
    pub fn shortfalls(&self) -> Vec<String> {
        let coarsened = (self.coarsening > 1.0).then(|| {
            format!("the pixel error was multiplied by {:.2} to fit GPU memory", self.coarsening)
        });
        let omitted = (self.omitted_instances > 0).then(|| {
            let count = self.omitted_instances;
            format!("instances not drawn, as one frame has no room for their patches: {count}")
        });
        let rounded = (self.rounding_px > 0.0).then(|| {
            format!("this close, a large mesh may be off by {:.1} pixels", self.rounding_px)
        });
        let merged = (self.merged_materials > 0).then(|| {
            let count = self.merged_materials;
            format!("materials drawn as a similar one, as a frame can have only 1,024: {count}")
        });
        let reduced = (self.reduced_images > 0).then(|| {
            format!("images drawn smaller or left out, to fit the GPU: {}", self.reduced_images)
        });
        omitted.into_iter().chain(coarsened).chain(rounded).chain(merged).chain(reduced).collect()
    }
}
