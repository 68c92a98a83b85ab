//! What the worker's script calls. `page/messages.d.ts` has the types of the JSON.

use std::io;
use std::path::Path;
use std::time::Duration;

use patchlight::egui::{self, OutputCommand, RawInput, Rect, ViewportId};
use patchlight::export::{Export, usual_tolerance};
use patchlight::formats::Severity;
use patchlight::glam::{UVec2, Vec2};
use patchlight::viewer::host::Layout;
use patchlight::viewer::{FirstView, Request, Viewer};
use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::OffscreenCanvas;
use web_time::Instant;

use crate::events::Input;
use crate::files::{Download, Files};
use crate::screen::Screen;

/// The last is only for a model that came from the user's own files.
const OFFERED: [Request; 5] =
    [Request::Open, Request::Save, Request::ExportMesh, Request::ExportPicture, Request::Add];

#[wasm_bindgen(js_namespace = patchlightHost)]
extern "C" {
    /// Asks for a frame.
    fn wake();
    fn progress(activity: &str, fraction: f64);
    fn panicked(message: &str);
    #[wasm_bindgen(catch, js_name = fetchLinked)]
    fn fetch_linked(path: &str) -> Result<Vec<u8>, js_sys::Error>;
    fn download(name: &str, bytes: js_sys::Uint8Array);
}

/// What the page has to do after a frame.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
struct Outcome {
    /// When to draw again, even with no input.
    due_ms: Option<f64>,
    requests: Vec<String>,
    copied: Option<String>,
    cursor: String,
    is_typing: bool,
    is_drawn: bool,
    is_modified: bool,
    /// None while the camera is on its way.
    view: Option<String>,
    settings: String,
}

/// One model in one canvas.
#[wasm_bindgen]
#[expect(missing_debug_implementations, reason = "only JavaScript holds one")]
pub struct Session {
    files: Files,
    viewer: Viewer,
    screen: Option<Screen>,
    /// For the next pass.
    input: RawInput,
    /// In CSS pixels, and in the device's.
    size: (Vec2, UVec2),
    began: Instant,
    outcome: Outcome,
}

fn described(error: &patchlight::Error) -> JsError {
    match error {
        patchlight::Error::File(diagnostic) => {
            JsError::new(diagnostic.report(Severity::Error).trim_start_matches("error: "))
        }
        _ => JsError::new(&error.to_string()),
    }
}

fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default()
}

#[wasm_bindgen]
impl Session {
    /// `settings` are those of an earlier [`Outcome`]. If it `follows_links`, files that were not
    /// added are fetched.
    #[wasm_bindgen(constructor)]
    pub fn new(settings: &str, follows_links: bool) -> Self {
        std::panic::set_hook(Box::new(|info| panicked(&info.to_string())));
        let (mut files, mut viewer) = (Files::default(), Viewer::new());
        viewer.offer(&OFFERED[..OFFERED.len() - usize::from(follows_links)]);
        viewer.set_settings(serde_json::from_str(settings).unwrap_or_default());
        if follows_links {
            files.fetch_with(Box::new(|path| {
                fetch_linked(&path.to_string_lossy())
                    .map_err(|error| io::Error::other(String::from(error.message())))
            }));
        }
        let (input, outcome) = Default::default();
        Self {
            files,
            viewer,
            screen: None,
            input,
            size: (Vec2::ONE, UVec2::ONE),
            began: Instant::now(),
            outcome,
        }
    }

    /// Takes a file.
    pub fn add(&mut self, path: &str, bytes: Vec<u8>) -> Result<(), JsError> {
        self.files.add(Path::new(path), bytes).map_err(|error| described(&error.into()))
    }

    /// Reads the files, and describes the model as JSON. This needs no GPU.
    pub fn open(&mut self) -> Result<String, JsError> {
        let (document, is_cad) = self.files.open(&progress).map_err(|error| described(&error))?;
        self.viewer.style_mut().edges = is_cad;
        self.viewer.open(document, FirstView::Automatic);
        Ok(json(&self.viewer.document().map(|document| {
            serde_json::json!({
                "name": document.name,
                "patches": document.patches.patch_count(),
                "warnings": document.warnings,
                "notes": document.notes,
            })
        })))
    }

    /// Opens a device, or another in place of one that has failed. The edits and the view stay.
    pub async fn attach(&mut self, canvas: OffscreenCanvas) -> Result<(), JsError> {
        self.screen = None;
        let screen = Screen::open(canvas, &mut self.viewer, wake).await;
        self.screen = Some(screen.map_err(|error| JsError::new(&error))?);
        Ok(())
    }

    /// Takes the size of the canvas in CSS pixels, and in the device's.
    pub fn resize(&mut self, width: f32, height: f32, width_px: u32, height_px: u32) {
        let size = Vec2::new(width, height).max(Vec2::ONE);
        self.size = (size, UVec2::new(width_px, height_px).max(UVec2::ONE));
    }

    /// Goes to the view of an earlier [`Outcome`].
    pub fn restore(&mut self, view: &str) {
        self.viewer.restore(view);
    }

    /// Takes an event.
    pub fn input(&mut self, event: &str) -> Result<(), JsError> {
        let input: Input = serde_json::from_str(event)?;
        let is_alone = input.is_alone();
        if is_alone {
            self.lay_out();
        }
        self.input.events.extend(input.modifiers().map(egui::Event::ModifiersChanged));
        self.input.events.extend(input.events());
        if is_alone {
            self.lay_out();
        }
        Ok(())
    }

    /// Draws, and gives the [`Outcome`] as JSON. It fails if the device has.
    pub fn frame(&mut self) -> Result<String, JsError> {
        self.draw().map_err(|error| JsError::new(&error))?;
        let viewer = &self.viewer;
        Ok(json(&Outcome {
            is_drawn: viewer.stats().is_some() || viewer.has_error(),
            is_modified: viewer.is_modified(),
            view: (!viewer.is_gliding()).then(|| viewer.bookmark()),
            settings: json(&viewer.settings()),
            ..std::mem::take(&mut self.outcome)
        }))
    }

    /// Downloads the scene with its edits.
    pub fn save(&mut self) {
        let Some(scene) = self.viewer.scene() else { return };
        let saved = self.files.save(scene);
        if let Ok(Download { name, .. }) = &saved {
            self.viewer.mark_saved(name);
        }
        self.deliver(saved.map_err(patchlight::Error::File));
    }

    /// What the dialog of an export offers, as JSON.
    #[wasm_bindgen(js_name = exportChoices)]
    pub fn export_choices(&self) -> String {
        json(&usual_tolerance(&self.viewer).map(|(unit, tolerance)| {
            serde_json::json!({
                "visible": self.viewer.visible().len(),
                "selected": self.viewer.selection().len(),
                "unit": unit.symbol,
                "tolerance": tolerance,
            })
        }))
    }

    /// Downloads the selected parts or the visible ones, to a tolerance in the user's unit.
    #[wasm_bindgen(js_name = exportParts)]
    pub fn export_parts(&mut self, extension: &str, takes_selection: bool, tolerance: f64) {
        let parts = if takes_selection { self.viewer.selection() } else { self.viewer.visible() };
        let Some((excerpt, (unit, _))) =
            self.viewer.excerpt(&parts).zip(usual_tolerance(&self.viewer))
        else {
            return;
        };
        let name = format!("{}.{extension}", self.files.stem());
        self.deliver(
            Export::new(&excerpt, Path::new(&name), tolerance * unit.length).and_then(Download::of),
        );
    }

    /// Downloads the view, as a PNG or an SVG.
    #[wasm_bindgen(js_name = exportPicture)]
    pub async fn export_picture(&mut self, extension: String) {
        let name = format!("{}.{extension}", self.files.stem());
        let made = patchlight::export::picture(&mut self.viewer, Path::new(&name)).await;
        self.deliver(made.map(|(bytes, warnings)| Download { name, bytes, warnings }));
    }
}

impl Session {
    fn deliver(&mut self, made: Result<Download, patchlight::Error>) {
        match made {
            Ok(Download { name, bytes, warnings }) => {
                download(&name, bytes[..].into());
                self.viewer
                    .announce([vec![format!("Downloaded {name}")], warnings].concat().join("\n"));
            }
            Err(error) => self.viewer.report(&error.to_string()),
        }
    }

    /// The canvas in the device's pixels, or as many of them as a texture can have.
    fn size_px(&self, screen: &Screen) -> UVec2 {
        let shrink =
            (f64::from(screen.max_side_px()) / f64::from(self.size.1.max_element())).min(1.0);
        (self.size.1.as_dvec2() * shrink).as_uvec2().max(UVec2::ONE)
    }

    /// Runs a pass of egui, and notes what was asked for in it.
    fn lay_out(&mut self) -> Option<Layout> {
        let size_px = self.size_px(self.screen.as_ref()?).as_vec2();
        let (screen, scale) = (self.screen.as_mut()?, size_px.x / self.size.0.x);
        let mut input = self.input.take();
        input.time = Some(self.began.elapsed().as_secs_f64());
        input.screen_rect =
            Some(Rect::from_x_y_ranges(0.0..=size_px.x / scale, 0.0..=size_px.y / scale));
        input.max_texture_side = Some(screen.max_side_px() as usize);
        input.viewports.entry(ViewportId::ROOT).or_default().native_pixels_per_point = Some(scale);

        let Outcome { requests, copied, cursor, is_typing, .. } = &mut self.outcome;
        let layout = screen.lay_out(input, |ui| {
            requests.extend(self.viewer.controls(ui).iter().map(|request| format!("{request:?}")));
        });
        for command in &layout.platform.commands {
            if let OutputCommand::CopyText(text) = command {
                *copied = Some(text.clone());
            }
        }
        (*cursor, *is_typing) =
            (format!("{:?}", layout.platform.cursor_icon), layout.platform.ime.is_some());
        Some(layout)
    }

    fn draw(&mut self) -> Result<(), String> {
        const NO_DEVICE: &str = "There is none.";
        self.screen.as_ref().ok_or(NO_DEVICE)?.check()?;
        let layout = self.lay_out().ok_or(NO_DEVICE)?;
        let size_px = self.size_px(self.screen.as_ref().ok_or(NO_DEVICE)?);
        let frame = self.viewer.draw(size_px).ok_or(NO_DEVICE)?;
        let wait =
            frame.due.map_or(Duration::MAX, |due| due.saturating_duration_since(Instant::now()));
        let wait = Some(wait.min(layout.repaint_after)).filter(|&wait| wait < Duration::MAX);
        self.outcome.due_ms = wait.map(|wait| wait.as_secs_f64() * 1e3);
        self.screen.as_mut().ok_or(NO_DEVICE)?.present(frame.picture.texture(), layout)
    }
}
