//! Names, counts and warnings as the viewer words them.

use patchlight_render::FrameStats;

/// Escapes control characters, so that a name from a file stays one line of plain text.
pub(crate) fn plain(text: &str) -> String {
    let escaped = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    text.chars().map(escaped).collect()
}

/// `1234567` as `1,234,567`.
pub(crate) fn grouped(count: u64) -> String {
    match count / 1000 {
        0 => count.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), count % 1000),
    }
}

/// What a frame gave up to fit the GPU.
pub(crate) fn shortfalls(stats: &FrameStats) -> Vec<String> {
    let coarsened = (stats.coarsening > 1.0).then(|| {
        format!("the pixel error was multiplied by {:.2} to fit GPU memory", stats.coarsening)
    });
    let omitted = (stats.omitted_instances > 0).then(|| {
        let count = grouped(stats.omitted_instances);
        format!("instances not drawn, as one frame has no room for their patches: {count}")
    });
    let rounded = (stats.rounding_px > 0.0)
        .then(|| format!("this close, a large mesh may be off by {:.1} pixels", stats.rounding_px));
    let merged = (stats.merged_materials > 0).then(|| {
        let count = grouped(stats.merged_materials);
        format!("materials drawn as a similar one, as a frame can have only 1,024: {count}")
    });
    omitted.into_iter().chain(coarsened).chain(rounded).chain(merged).collect()
}
