//! Makes one batch of levels at a time, on the GPU and then on a thread.

use std::sync::Arc;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver};

use patchlight_patches::Change;
use patchlight_tessellate::{Clusters, Mesh};
use rayon::prelude::*;

use super::read::Reader;
use crate::gpu::{CAN_BLOCK, Gpu};
use crate::model::kept::{Key, Primitive};
use crate::model::{Model, facets};
use crate::plan::Goal;
use crate::tessellate::Tessellator;

/// What came of a batch.
#[derive(Debug)]
pub(super) enum Made {
    Levels(Vec<(Key, Clusters)>),
    /// The buffers were too small. They have grown, and the batch can be started again.
    NotYet,
    /// It does not fit in the budget, or the device has failed.
    Nothing,
}

#[derive(Debug)]
pub(super) struct Maker {
    gpu: Gpu,
    budget: u64,
    /// There is none while a batch is under way, or while there is nothing to make.
    tessellator: Option<Tessellator>,
    /// Behind a lock only so that a renderer can be shared between threads.
    batch: Option<Mutex<Batch>>,
}

#[derive(Debug)]
struct Batch {
    /// Comes back once the thread is done with the GPU.
    tessellator: Receiver<Tessellator>,
    made: Receiver<Made>,
    is_outdated: bool,
}

impl Maker {
    pub(super) fn new(gpu: &Gpu, budget: u64) -> Self {
        Self { gpu: gpu.clone(), budget, tessellator: None, batch: None }
    }

    pub(super) fn is_busy(&self) -> bool {
        self.batch.is_some()
    }

    /// Frees the buffers.
    pub(super) fn rest(&mut self) {
        self.tessellator = None;
    }

    pub(super) fn follow(&mut self, changes: &[Change]) {
        self.tessellator.iter_mut().for_each(|tessellator| tessellator.follow(changes));
        self.batch().into_iter().for_each(|batch| batch.is_outdated = true);
    }

    /// A batch that `is_awaited` takes all cores. Any other leaves them to the frames.
    pub(super) fn start(
        &mut self,
        frames: &Tessellator,
        model: &mut Model,
        keys: Arc<[Key]>,
        is_awaited: bool,
    ) {
        let ((give_back, returned), (send, made)) = (mpsc::channel(), mpsc::channel());
        self.batch = Some(Mutex::new(Batch { tessellator: returned, made, is_outdated: false }));
        // Facets are so many that they always make a batch of their own. They need no GPU.
        if let [key @ Key { primitive: Primitive::Facets, .. }] = *keys {
            let source =
                facets::Source::new(&model.patches().shapes()[key.shape], &model.shapes[key.shape]);
            let work = move || {
                drop(send.send(Made::Levels(vec![finish((&key, source.mesh(key.tolerance())))])));
            };
            return if CAN_BLOCK { spawn(async move { work() }) } else { work() };
        }
        let mut tessellator =
            self.tessellator.take().unwrap_or_else(|| frames.sibling(self.budget));
        // A batch that sends nothing has made nothing.
        let Ok(verdict) = tessellator.submit_exactly(model, &Goal::Levels(keys.clone())) else {
            return;
        };
        let (gpu, reader) = (self.gpu.clone(), Reader::new(model, &tessellator.plan, keys.len()));
        spawn(async move {
            let read = async {
                verdict.await?;
                match tessellator.wait().await? {
                    stats if stats.complete => {
                        reader.read(&gpu, &tessellator.buffers, &stats).await.map(Some)
                    }
                    _ => Ok(None),
                }
            };
            let meshes = read.await;
            drop(gpu);
            drop(give_back.send(tessellator));
            drop(send.send(match meshes {
                Ok(Some(meshes)) if is_awaited => {
                    Made::Levels(keys.par_iter().zip(meshes).map(finish).collect())
                }
                Ok(Some(meshes)) => Made::Levels(keys.iter().zip(meshes).map(finish).collect()),
                Ok(None) => Made::NotYet,
                Err(_) => Made::Nothing,
            }));
        });
    }

    /// What came of the batch, if there is one and it is done.
    pub(super) fn finish(&mut self, waits: bool) -> Option<Made> {
        let batch = self.batch()?;
        let made = match batch.made.try_recv() {
            Err(mpsc::TryRecvError::Empty) if !(waits && CAN_BLOCK) => return None,
            received => received.or_else(|_| batch.made.recv()).unwrap_or(Made::Nothing),
        };
        // It remembers pieces of patches, which an edit may have moved.
        self.tessellator = batch.tessellator.recv().ok().filter(|_| !batch.is_outdated);
        self.batch = None;
        Some(made)
    }

    fn batch(&mut self) -> Option<&mut Batch> {
        self.batch.as_mut()?.get_mut().ok()
    }
}

fn finish((&key, mut mesh): (&Key, Mesh)) -> (Key, Clusters) {
    mesh.merge();
    (key, Clusters::new(&mesh))
}

/// On a thread, or in a browser between its other tasks.
fn spawn(work: impl Future<Output = ()> + Send + 'static) {
    cfg_select! {
        target_family = "wasm" => {
            wasm_bindgen_futures::spawn_local(work);
        }
        _ => {
            let thread = std::thread::Builder::new().name("levels of detail".into());
            drop(thread.spawn(|| pollster::block_on(work)));
        }
    }
}

impl Drop for Maker {
    /// A driver may crash if the process ends while a thread is inside it.
    fn drop(&mut self) {
        self.batch()
            .filter(|_| CAN_BLOCK)
            .into_iter()
            .for_each(|batch| drop(batch.tessellator.recv()));
    }
}
