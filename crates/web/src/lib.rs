//! The viewer in a browser. `docs/web.md` says how it is used, and how the page is laid out.
//!
//! All of this runs in a worker, one for each model. `page/worker.js` drives it through `exports`.
//! `files` and `events` know nothing of the browser, and are tested without one.

pub mod events;
#[cfg(target_family = "wasm")]
mod exports;
pub mod files;
#[cfg(target_family = "wasm")]
mod screen;
