use glam::DVec4;
use patchlight_scene::{BezierPatch, Geometry, Object, Scene};
use patchlight_spline::TensorPatch;

use super::numbers::{MAX_CREDIBLE_DEGREE, Numbers};
use super::tokens::whole;
use crate::text::Text;
use crate::warnings::Warnings;
use crate::{Diagnostic, up};

/// What follows the number of patches.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Layout {
    /// For each patch, two degrees and the points.
    Degrees,
    /// For each patch, 16 points.
    Bicubic,
    /// For each patch, 16 indices from 1; then the number of points, and the points.
    Indexed,
}

impl Layout {
    /// The layout that accounts for exactly these numbers, the count included.
    pub(super) fn filled_by(values: &[f64]) -> Option<Self> {
        let (count, rest) = values.split_first()?;
        let count = whole(*count).filter(|&count| count <= rest.len())?;
        let point_count = rest.get(16 * count).and_then(|&value| whole(value));
        if walk_degrees(rest) == Some((count, rest.len())) {
            Some(Self::Degrees)
        } else if point_count.is_some_and(|n| 16 * count + 1 + 3 * n == rest.len())
            && are_indices(&rest[..16 * count])
        {
            Some(Self::Indexed)
        } else {
            (48 * count == rest.len()).then_some(Self::Bicubic)
        }
    }

    /// The likeliest layout of a file that is faulty, or of which `rest` is only the start.
    fn guess(count: usize, rest: &[f64], words_on_line: usize) -> Self {
        let indexed = are_indices(&rest[..rest.len().min(count.saturating_mul(16))]);
        match words_on_line {
            2 => Self::Degrees,
            3 | 12 | 48 => Self::Bicubic,
            _ if indexed && rest.len() >= 16 => Self::Indexed,
            _ if walk_degrees(rest).is_some() => Self::Degrees,
            _ => Self::Bicubic,
        }
    }
}

fn are_indices(values: &[f64]) -> bool {
    values.iter().all(|&value| whole(value).is_some_and(|index| index > 0))
}

/// Steps from one pair of degrees to the next. Returns the number of patches and where they end.
fn walk_degrees(values: &[f64]) -> Option<(usize, usize)> {
    let order = |value| whole(value).filter(|&d| d <= MAX_CREDIBLE_DEGREE).map(|d| d + 1);
    let (mut count, mut at) = (0, 0);
    while let Some(&[m, n]) = values.get(at..at + 2) {
        at += 2 + 3 * order(m)? * order(n)?;
        count += 1;
    }
    Some((count, at))
}

pub(crate) fn read(text: Text<'_>, warnings: &mut Warnings) -> Result<Scene, Diagnostic> {
    let name = text.file.file_stem().unwrap_or_default().to_string_lossy();
    let mut numbers = Numbers::new(text, warnings)?;
    let count = numbers.whole("the number of patches")?;
    let layout = Layout::filled_by(numbers.block())
        .unwrap_or_else(|| Layout::guess(count, &numbers.block()[1..], numbers.words_on_line()));

    let mut patches = Vec::new();
    let outcome = match layout {
        Layout::Indexed => read_indexed(&mut numbers, count, &mut patches),
        _ => read_listed(&mut numbers, layout, count, &mut patches),
    };
    match outcome {
        Err(error) if numbers.refused => return Err(error),
        Err(error) => warnings.push_last(error),
        Ok(()) => {}
    }
    if patches.is_empty() {
        return Ok(Scene::new());
    }
    patches.shrink_to_fit();
    let mut scene = Scene::from_objects(vec![Object::new(name, Geometry::Patches(patches))]);
    scene.up = up::guess(&scene.shapes[0].objects);
    Ok(scene)
}

/// Reads to the end of the file, whatever `count` says.
fn read_listed(
    numbers: &mut Numbers<'_, '_>,
    layout: Layout,
    count: usize,
    patches: &mut Vec<BezierPatch>,
) -> Result<(), Diagnostic> {
    let at_count = numbers.error("");
    let (mut found, mut points) = (0, Vec::new());
    while numbers.has_more()? {
        let [m, n] = match layout {
            Layout::Degrees => [numbers.degree()?, numbers.degree()?],
            _ => [3, 3],
        };
        numbers.points((m + 1) * (n + 1), false, &mut points)?;
        if numbers.end_record() {
            patches.push(tensor(numbers, [m, n], &points)?);
        }
        found += 1;
    }
    if found != count {
        let noun = if count == 1 { "patch" } else { "patches" };
        let message = format!("the file announces {count} {noun} but holds {found}");
        numbers.warnings.push_last(at_count.saying(message));
    }
    Ok(())
}

fn read_indexed(
    numbers: &mut Numbers<'_, '_>,
    count: usize,
    patches: &mut Vec<BezierPatch>,
) -> Result<(), Diagnostic> {
    let mut indices = Vec::new();
    for _ in 0..count.saturating_mul(16) {
        indices.push(numbers.whole("the index of a point")?);
    }
    let point_count = numbers.whole("the number of points")?;
    let at_count = numbers.error("");
    let mut points = Vec::new();
    numbers.points(point_count, false, &mut points)?;

    for (number, indices) in (1..).zip(indices.chunks(16)) {
        let point = |&index: &usize| points.get(index.wrapping_sub(1)).copied().ok_or(index);
        let message = match indices.iter().map(point).collect::<Result<Vec<_>, _>>() {
            Ok(net) if net.iter().all(|point| point.is_finite()) => {
                patches.push(tensor(numbers, [3, 3], &net)?);
                continue;
            }
            Ok(_) => format!("patch {number} uses a point that is not finite"),
            Err(index) => {
                format!("patch {number} uses point {index}, but they run from 1 to {point_count}")
            }
        };
        numbers.warnings.push(|| at_count.clone().saying(message));
    }
    if numbers.has_more()? {
        return Err(at_count.saying(format!("more follows the {point_count} points announced")));
    }
    Ok(())
}

pub(super) fn tensor(
    numbers: &Numbers<'_, '_>,
    degrees: [usize; 2],
    points: &[DVec4],
) -> Result<BezierPatch, Diagnostic> {
    TensorPatch::new(degrees, points).map(BezierPatch::Tensor).map_err(|error| numbers.error(error))
}
