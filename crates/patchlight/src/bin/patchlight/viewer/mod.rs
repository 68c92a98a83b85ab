//! The window around the viewer's widget.
//!
//! `app` feeds events to the widget through `overlay`, and presents its picture on `screen`.
//! `session` carries out the widget's requests: it reads with `loader` and `watcher`, asks with
//! `dialog`, writes with `files` and `export`, and remembers with `preferences`.

mod app;
mod args;
mod browser;
mod buttons;
mod chooser;
mod dialog;
mod export;
mod files;
mod intent;
mod loader;
mod mesh_files;
mod overlay;
mod preferences;
mod screen;
mod session;
#[cfg(test)]
#[cfg(target_os = "linux")]
mod tests;
mod watcher;

use anyhow::{Result, anyhow};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::window::WindowId;

use self::app::App;
pub(crate) use self::args::Args;

pub(crate) fn run(args: Args) -> Result<()> {
    args.view.check().and(args.style.check())?;
    // A mistyped name or command deserves its own message, and no flash of a window.
    if let Some(missing) = args.files.iter().find(|file| !file.exists()) {
        patchlight_formats::load(missing)?;
    }
    let builder = &mut EventLoop::builder();
    // The menu's Quit would take Cmd+Q, and end the program without asking about unsaved edits.
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(builder, false);
    let event_loop = builder.build().map_err(|error| {
        // winit's message starts with a place in its own source.
        let text = error.to_string();
        let reason = text.split_once(": ").map_or(text.as_str(), |(_, reason)| reason);
        anyhow!(
            "cannot open a window: {reason}\n\
             Set DISPLAY or WAYLAND_DISPLAY, or draw a picture with no display:\n  \
             patchlight render [FILE] -o OUT.png"
        )
    })?;
    let mut handler = Handler::new(args, &event_loop);
    event_loop.run_app(&mut handler)?;
    handler.outcome
}

/// winit allows a window only once its loop runs, and has no way to return an error from it.
struct Handler {
    args: Args,
    waker: EventLoopProxy<()>,
    app: Option<App>,
    outcome: Result<()>,
}

impl Handler {
    fn new(args: Args, event_loop: &EventLoop<()>) -> Self {
        Self { args, waker: event_loop.create_proxy(), app: None, outcome: Ok(()) }
    }

    fn stop_on_error(&mut self, event_loop: &ActiveEventLoop, outcome: Result<()>) {
        if outcome.is_err() {
            self.outcome = outcome;
            self.app = None;
            event_loop.exit();
        }
    }
}

impl ApplicationHandler for Handler {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.app.is_none() {
            let opened = App::open(event_loop, self.args.clone(), self.waker.clone())
                .map(|app| self.app = Some(app));
            self.stop_on_error(event_loop, opened);
        }
    }

    /// Another thread has news: a frame is done, or a file has changed or been chosen.
    fn user_event(&mut self, _: &ActiveEventLoop, (): ()) {
        self.app.iter_mut().for_each(App::wake);
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(Err(error)) = self.app.as_mut().map(|app| app.handle(&event)) else { return };
        let recovered = self.app.take().map(|app| app.recover(error)).transpose();
        let outcome = recovered.map(|app| self.app = app);
        self.stop_on_error(event_loop, outcome);
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        match &mut self.app {
            Some(app) if app.has_quit() => event_loop.exit(),
            Some(app) => {
                let flow = app.schedule().map_or(ControlFlow::Wait, ControlFlow::WaitUntil);
                event_loop.set_control_flow(flow);
            }
            None => {}
        }
    }

    /// The surface must go before the connection to the display does.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.app = None;
    }
}
