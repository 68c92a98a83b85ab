//! Results on standard output, messages on standard error. Neither panics on a closed pipe.

use std::io::{self, Write};
use std::time::Duration;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use patchlight_formats::{Diagnostic, Severity};
use patchlight_render::FrameStats;
pub(crate) use patchlight_viewer::text::{grouped, plain};

/// A reader that has gone away, as `head` does, is not an error.
pub(crate) fn result(text: &str) -> Result<()> {
    match writeln!(io::stdout().lock(), "{}", text.trim_end()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to standard output"),
    }
}

pub(crate) fn message(text: &str) {
    let lines: Vec<_> = text.trim_end().lines().map(plain).collect();
    // There is nowhere left to report a failure to report.
    let _ = writeln!(io::stderr().lock(), "{}", lines.join("\n"));
}

fn diagnostic(error: &anyhow::Error) -> Option<&Diagnostic> {
    let within = match error.downcast_ref() {
        Some(patchlight::Error::File(diagnostic)) => Some(diagnostic),
        _ => None,
    };
    error.downcast_ref().or(within)
}

pub(crate) fn error(error: &anyhow::Error) {
    match diagnostic(error) {
        Some(diagnostic) => message(&diagnostic.report(Severity::Error)),
        None => message(&format!("error: {error:#}")),
    }
}

/// What [`error`] prints, advice included, on one line for the window.
pub(crate) fn summary(error: &anyhow::Error) -> String {
    match diagnostic(error).and_then(Diagnostic::hint) {
        Some(hint) => format!("{error:#}; {hint}"),
        None => format!("{error:#}"),
    }
}

/// Says so when the frame did not meet the error that was asked for.
pub(crate) fn warn_of_shortfalls(stats: &FrameStats) {
    stats.shortfalls().iter().for_each(|text| message(&format!("warning: {text}")));
}

/// `x` with the decimals that give `extent` five significant digits, less trailing zeros.
pub(crate) fn rounded(x: f64, extent: f64) -> String {
    let decimals = (4.0 - extent.log10().floor()).clamp(1.0, 20.0) as usize;
    match format!("{x:.decimals$}").trim_end_matches('0').trim_end_matches('.') {
        "-0" => "0".to_owned(),
        text => text.to_owned(),
    }
}

/// A bar that shows only on a terminal and only for slow work, and leaves no trace.
#[derive(Debug)]
pub(crate) struct Progress(ProgressBar);

impl Progress {
    const STEPS: u64 = 1000;
    const PATIENCE: Duration = Duration::from_millis(150);

    pub(crate) fn new() -> Self {
        let style = ProgressStyle::with_template("{bar:24} {percent:>3}% {wide_msg}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::with_draw_target(Some(Self::STEPS), ProgressDrawTarget::hidden());
        Self(bar.with_style(style))
    }

    pub(crate) fn set(&self, activity: &str, fraction: f64) {
        if self.0.is_hidden() && self.0.elapsed() > Self::PATIENCE {
            self.0.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.0.set_position((fraction * Self::STEPS as f64) as u64);
        self.0.set_message(activity.to_owned());
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_summary_of_a_misspelt_key_has_the_advice() {
        let text = b"version = 1\n[curve.rim]\nkind = \"arc\"\nradius = 1\ncentre = [0, 0, 0]\n";
        let fault = patchlight_formats::parse("rim.toml".as_ref(), text).unwrap_err();
        let summary = super::summary(&patchlight::Error::File(fault).into());
        assert!(summary.starts_with("rim.toml:5:"), "{summary}");
        assert!(summary.ends_with("did you mean `center`?"), "{summary}");
    }

    #[test]
    fn coordinates_are_rounded_for_the_size_of_the_model() {
        assert_eq!(super::rounded(4_000_000.123_456, 2.0), "4000000.1235");
        assert_eq!(super::rounded(-1e-17, 2.0), "0");
        assert_eq!(super::rounded(1.5e-6, 1e-5), "0.0000015");
        assert_eq!(super::rounded(200.0, 1e6), "200");
    }
}
