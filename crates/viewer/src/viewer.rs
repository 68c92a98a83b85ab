//! The widget's state, and what a host can read and set between passes.

use crate::pose::Poser;
use crate::settings::Settings;
use std::fmt;
use std::sync::Arc;

use glam::UVec2;
use patchlight_render::{Error, FrameStats, Part, Picture, Style, View};
use patchlight_scene::{SavedView, Scene};

use crate::action::Request;
use crate::canvas::Canvas;
use crate::document::Document;
use crate::edit::Editor;
use crate::figure::{self, Figure, Pen};
use crate::input::Input;
use crate::overlay::{Notices, Overlay, add_combs};
use crate::state::{FirstView, State};
use crate::text::plain;
use crate::texture::NativeTexture;

const ERROR_PX: f64 = 0.5;

/// A model in an egui user interface, with its camera, tools and panels.
///
/// Keep it between frames, and call [`Self::show`] in each.
pub struct Viewer {
    pub(crate) state: State,
    /// There is one whenever there is a document.
    pub(crate) editor: Option<Editor>,
    pub(crate) input: Input,
    pub(crate) overlay: Overlay,
    pub(crate) notices: Notices,
    pub(crate) canvas: Option<Canvas>,
    pub(crate) texture: Option<NativeTexture>,
    pub(crate) offered: Vec<Request>,
    pub(crate) recent: Vec<String>,
    pub(crate) poser: Poser,
    pub(crate) may_draft: bool,
    /// It waits for a pass, which tells the viewer's size.
    pub(crate) first_view: Option<FirstView>,
    /// Likewise.
    pub(crate) bookmark: Option<String>,
    /// Whether the document has yet to be sent to the GPU.
    pub(crate) needs_upload: bool,
    /// egui's time in the last pass, if that was part of a glide.
    pub(crate) glided_at: Option<f64>,
    /// Whether a text field had the focus in the last pass.
    pub(crate) was_typing: bool,
}

impl Default for Viewer {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Viewer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.document().map(|document| &document.name);
        f.debug_struct("Viewer").field("document", &name).finish_non_exhaustive()
    }
}

impl Viewer {
    /// A viewer with nothing to show, whose host carries out every [`Request`].
    pub fn new() -> Self {
        let mut style = Style::default();
        style.samples = 4;
        Self {
            state: State::new(style, ERROR_PX, UVec2::ONE),
            editor: None,
            input: Input::default(),
            overlay: Overlay::default(),
            notices: Notices::default(),
            canvas: None,
            texture: None,
            offered: Request::ALL.to_vec(),
            recent: Vec::new(),
            poser: Poser::default(),
            may_draft: true,
            first_view: None,
            bookmark: None,
            needs_upload: false,
            glided_at: None,
            was_typing: false,
        }
    }

    /// Names the requests that the host carries out. The others leave the menu and the keys.
    pub fn offer(&mut self, requests: &[Request]) {
        self.offered = requests.to_vec();
    }

    /// Shows `document`, and gives up the last one with its edits.
    pub fn open(&mut self, document: Document, first_view: FirstView) {
        let document = self.adopt(document);
        self.state.open(document);
        self.first_view = Some(first_view);
    }

    /// As [`Self::open`], for a new version of the same model. The camera stays, and so does what
    /// is hidden if the parts are the same.
    pub fn reload(&mut self, document: Document) {
        if self.document().is_none() {
            return self.open(document, FirstView::Automatic);
        }
        let document = self.adopt(document);
        self.state.reload(document);
    }

    fn adopt(&mut self, mut document: Document) -> Document {
        let Document { name, warnings, notes, .. } = &mut document;
        warnings.iter_mut().chain(notes).chain([name]).for_each(|line| *line = plain(line));
        (self.editor, self.poser) = (Some(Editor::new(document.scene.clone())), Poser::default());
        self.canvas.iter_mut().for_each(|canvas| canvas.set_renderer(None));
        (self.needs_upload, self.notices.error) = (true, None);
        document
    }

    /// What is shown, with the edits that have been drawn and with any explosion.
    pub fn document(&self) -> Option<&Document> {
        self.state.document.as_ref()
    }

    /// The scene with all the edits so far. This is the one to save.
    pub fn scene(&self) -> Option<&Arc<Scene>> {
        self.editor.as_ref().map(Editor::scene)
    }

    /// Takes a changed copy of [`Self::scene`], as a step that the user can undo.
    pub fn edit(&mut self, scene: Arc<Scene>) {
        if let Some(editor) = &mut self.editor {
            editor.replace(scene);
        }
    }

    /// Whether the scene differs from the one that was last opened or saved.
    pub fn is_modified(&self) -> bool {
        self.editor.as_ref().is_some_and(Editor::is_modified)
    }

    /// Notes that the host has saved [`Self::scene`] under `name`.
    pub fn mark_saved(&mut self, name: &str) {
        self.editor.iter_mut().for_each(Editor::mark_saved);
        self.state.document.iter_mut().for_each(|document| document.name = plain(name));
    }

    /// The part that the user has clicked last, in the view or in the tree.
    pub fn selected(&self) -> Option<Part> {
        self.state.assembly.current
    }

    /// All the parts that are selected, in order. Annotations are not among them.
    pub fn selection(&self) -> Vec<Part> {
        let selected = self.state.assembly.selected.iter();
        self.document().map(|document| document.without_annotations(selected)).unwrap_or_default()
    }

    /// Likewise, the parts that are not hidden.
    pub fn visible(&self) -> Vec<Part> {
        self.document().map(|document| self.state.assembly.visible(document)).unwrap_or_default()
    }

    /// The model to export: assembled, and with all hidden but `parts`, which must be in order.
    pub fn excerpt(&self, parts: &[Part]) -> Option<Document> {
        Some(self.document()?.excerpt(self.scene()?, parts))
    }

    /// Moves the parts apart in the view alone: 0 is assembled, and 1 about doubles the model's size.
    /// Only a first view that is yet to be taken steps back for it.
    pub fn set_explosion(&mut self, explosion: f64) {
        self.state.pose.explosion = if explosion.is_finite() { explosion.max(0.0) } else { 0.0 };
    }

    /// Shows only the annotations that go with one of the scene's views.
    pub fn annotate_as(&mut self, view: &SavedView) {
        self.state
            .document
            .iter()
            .for_each(|document| self.state.assembly.annotate_with(document, &view.annotations));
    }

    /// What the user has chosen. A host stores it when it changes.
    pub fn settings(&self) -> Settings {
        self.state.settings
    }

    /// Takes up stored settings, before a document is opened. They change the style too.
    pub fn set_settings(&mut self, settings: Settings) {
        let style = &mut self.state.style;
        (style.grid, style.axes, style.shadows) = (settings.grid, settings.axes, settings.shadows);
        (style.background, self.state.settings) = (settings.background, settings);
    }

    /// Names the files that the menu offers to [open again](Request::OpenRecent).
    pub fn set_recent(&mut self, names: &[String]) {
        self.recent = names.iter().map(|name| plain(name)).collect();
    }

    /// The parts that are hidden.
    pub fn hidden(&self) -> Vec<Part> {
        self.state.assembly.hidden.list()
    }

    /// The camera, the size and the pixel error, as of the last pass.
    pub fn view(&self) -> View {
        self.state.view()
    }

    /// The camera, the style and the hidden parts, as text that can end an address.
    pub fn bookmark(&self) -> String {
        crate::bookmark::of(&self.state)
    }

    /// Returns to a [`Self::bookmark`] of the same document. The user is told of what is wrong with it.
    pub fn restore(&mut self, bookmark: &str) {
        self.bookmark = Some(bookmark.to_owned());
    }

    /// Whether the camera is on its way to another view.
    pub fn is_gliding(&self) -> bool {
        self.first_view.is_some() || self.bookmark.is_some() || self.state.is_gliding()
    }

    /// How the model is drawn.
    pub fn style(&self) -> &Style {
        &self.state.style
    }

    /// The style, to change it as the panel does.
    pub fn style_mut(&mut self) -> &mut Style {
        &mut self.state.style
    }

    /// Sets the largest distance from a triangle to the surface, in pixels. It starts at 0.5.
    pub fn set_error_px(&mut self, error_px: f64) {
        self.state.error_px = error_px;
    }

    /// Says whether a software adapter may draw one sample a pixel while the view moves, as it does
    /// at first.
    pub fn set_drafts(&mut self, on: bool) {
        self.may_draft = on;
    }

    /// The counts of the last frame that the GPU has finished.
    pub fn stats(&self) -> Option<&FrameStats> {
        self.canvas.as_ref()?.stats.as_ref()
    }

    /// Draws the view without panel, handles or highlights, and waits for its pixels. The labels,
    /// combs and construction that the user has switched on are in it.
    ///
    /// # Errors
    ///
    /// If no model has been drawn yet, or the GPU fails.
    pub fn screenshot(&mut self) -> Result<Picture, Error> {
        patchlight_render::block_on(self.screenshot_async())
    }

    /// As [`Self::screenshot`], in a form that a browser allows.
    ///
    /// # Errors
    ///
    /// Likewise.
    pub async fn screenshot_async(&mut self) -> Result<Picture, Error> {
        self.publish_marks(false);
        let canvas = self.canvas.as_mut().ok_or(Error::NoModel)?;
        let (view, style) =
            (self.state.view_without_panel(), self.state.style.sized_for(self.state.size_px));
        let mut picture = canvas.screenshot(&view, &style).await?;
        self.compose(&style, false).inspect(|overlay| overlay.paint(&mut picture));
        Ok(picture)
    }

    /// The view as a line drawing, with the net, labels, construction and basis functions of what
    /// is being edited. It takes no GPU, and is `None` only if there is no document.
    pub fn figure(&self) -> Option<Figure> {
        self.compose(&figure::on_paper(&self.state.style.sized_for(self.state.size_px)), true)
    }

    fn compose(&self, style: &Style, is_drawing: bool) -> Option<Figure> {
        let (document, view) = (self.document()?, self.state.view_without_panel());
        let mut pen = Pen::still(self.state.occluders(style, view.camera)?, &view);
        if is_drawing {
            figure::draw_model(&mut pen, document);
        }
        let editor = self.editor.as_ref()?;
        add_combs(&mut pen, &self.state, editor);
        editor.add_to_figure(&mut pen, &self.state, is_drawing);
        Some(pen.finish())
    }

    /// Shows a bar with what the host is loading and the fraction done, or takes it away.
    pub fn set_progress(&mut self, progress: Option<(String, f64)>) {
        self.notices.progress = progress;
    }

    /// Shows a message for a few seconds, in place of any error.
    pub fn announce(&mut self, text: impl Into<String>) {
        self.notices.announce(text.into());
    }

    /// Whether the user is being shown an error.
    #[doc(hidden)]
    pub fn has_error(&self) -> bool {
        self.notices.error.is_some()
    }

    /// Shows an error that has left the model as it was, until it is dismissed or put right.
    pub fn report(&mut self, text: &str) {
        self.notices.report(plain(text));
    }
}
