//! The list of a frame's kept clusters, and the occluders among them.

use patchlight_tessellate::{Cluster, Contents, Group};

use crate::View;
use crate::layout::{FETCH_SECOND_LIST, OCCLUDER_RUN, PATCH_CLOSED};
use crate::model::kept::Level;
use crate::model::texels::Texel;

/// Finding what is hidden costs about as much as drawing a triangle for this many pixels.
const OCCLUSION_PIXELS: f64 = 6.0;
/// One triangle in this many may be an occluder. On llvmpipe, more cost as much as they save.
const OCCLUDER_SHARE: u64 = 60;
/// In square tolerances. Smaller triangles seldom fill a tile between them.
const LEAST_OCCLUDER_AREA: f32 = 20.0;

/// The clusters that a frame copies from the pool, and what they take unless they are hidden.
#[derive(Debug, Default)]
pub(crate) struct Fetched {
    /// `Fetch` in `clusters.wgsl` reads them.
    pub(super) texels: Vec<Texel>,
    /// The runs of their triangles whose depths are drawn first, to find the clusters that are hidden.
    pub(crate) occluders: Vec<Texel>,
    /// For each cluster, its instance in the model and its group.
    pub(crate) owners: Vec<(usize, Group)>,
    pub(crate) vertices: u64,
    pub(crate) triangles: u64,
    pub(crate) segments: u64,
    /// The places in `texels` of those that might be, under the mean areas of their triangles.
    large: Vec<(f32, usize)>,
    /// The clusters of one instance that are in view, under their depths.
    pub(super) seen: Vec<(f32, usize)>,
}

impl Fetched {
    pub(super) fn clear(&mut self) {
        self.texels.clear();
        self.owners.clear();
        self.occluders.clear();
        self.large.clear();
        (self.vertices, self.triangles, self.segments) = (0, 0, 0);
    }

    pub(crate) fn count(&self) -> u32 {
        self.texels.len() as u32
    }

    /// Chooses the largest triangles as occluders, if there are so many others that it pays.
    pub(super) fn choose_occluders(&mut self, view: &View) {
        if self.triangles as f64 * OCCLUSION_PIXELS < view.size_px.as_dvec2().element_product() {
            return;
        }
        self.large.sort_by(|a, b| b.0.total_cmp(&a.0));
        let runs = self.large.iter().flat_map(|&(_, place)| {
            let [cluster_at, placement_at, counts, _] = self.texels[place];
            let firsts = (0..counts & 0xff).step_by(OCCLUDER_RUN as usize);
            firsts.map(move |first| [cluster_at, placement_at, counts, first])
        });
        self.occluders.extend(
            runs.take((self.triangles / OCCLUDER_SHARE / u64::from(OCCLUDER_RUN)) as usize),
        );
    }

    pub(super) fn add(
        &mut self,
        cluster: &Cluster,
        level: &Level,
        (instance, placement_at): (usize, u32),
        is_one_sided: bool,
    ) {
        let is_second = match cluster.contents {
            Contents::Triangles { .. } => !is_one_sided,
            Contents::Borders { .. } => false,
            Contents::Curves => true,
        };
        let flags = (u32::from(cluster.group.is_closed) * PATCH_CLOSED)
            | (u32::from(is_second) * FETCH_SECOND_LIST);
        let mut fetch =
            [level.texels.start + cluster.first_texel, placement_at, cluster.count, flags];
        if let Contents::Triangles { vertex_count, area, .. } = cluster.contents {
            fetch[2] |= vertex_count << 8;
            self.vertices += u64::from(vertex_count);
            self.triangles += u64::from(cluster.count);
            if area > LEAST_OCCLUDER_AREA {
                self.large.push((area, self.texels.len()));
            }
        } else {
            self.segments += u64::from(cluster.count);
        }
        self.texels.push(fetch);
        self.owners.push((instance, cluster.group));
    }
}
