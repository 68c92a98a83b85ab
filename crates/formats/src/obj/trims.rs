//! Trimming: the `curv2` curves of a file, and the regions that `trim` and `hole` make of them.

use std::sync::Arc;

use glam::DVec4;
use patchlight_scene::brep::{Brep, Curve, Face, Loop, Segment, Surface};
use patchlight_spline::{BSpline, BSplineSurface};

use super::statement::{Statement, Word};
use crate::limits::MAX_COPIED_POINTS;
use crate::source::Fault;

/// The `curv2` elements so far.
#[derive(Debug, Default)]
pub(super) struct Curves {
    /// `None` for one that is faulty, which still takes its number.
    pub(super) all: Vec<Option<BSpline<DVec4>>>,
    copied_points: usize,
}

/// One `trim` or `hole` statement.
#[derive(Debug)]
pub(super) struct Trim {
    is_hole: bool,
    segments: Vec<Segment>,
    line: usize,
}

impl Curves {
    /// Reads the `trim` or `hole` on `line`.
    pub(super) fn trim(
        &mut self,
        statement: Statement<'_, '_>,
        line: usize,
    ) -> Result<Trim, Fault> {
        let Statement { keyword, arguments } = statement;
        let (parts @ [_, ..], []) = arguments.as_chunks::<3>() else {
            return Err(keyword.fault("expected a start, an end and a `curv2` for each part"));
        };
        let mut segments = Vec::new();
        for &[from, to, reference] in parts {
            let curve = self.copy(reference)?;
            let [start, end] = curve.knots().domain();
            let range = [from.number()?, to.number()?].map(|t| t.clamp(start, end));
            if range[0] != range[1] {
                segments.push(Segment::new(Curve::Spline(curve), range));
            }
        }
        if segments.is_empty() {
            return Err(keyword.fault("these ranges cover no part of their curves"));
        }
        Ok(Trim { is_hole: keyword.text == "hole", segments, line })
    }

    fn copy(&mut self, word: Word<'_>) -> Result<BSpline<DVec4>, Fault> {
        let number: isize =
            word.text.parse().map_err(|_| word.unexpected("the number of a `curv2`"))?;
        let index = match number {
            ..0 => self.all.len().checked_add_signed(number),
            _ => number.unsigned_abs().checked_sub(1),
        };
        let Some(curve) = index.and_then(|index| self.all.get(index)) else {
            let hint = format!("{} come before this line, numbered from 1", self.all.len());
            return Err(word.fault(format!("there is no `curv2` {number}")).hint(hint));
        };
        let curve =
            curve.as_ref().ok_or_else(|| word.fault(format!("`curv2` {number} is faulty")))?;
        self.copied_points += curve.points().len();
        if self.copied_points > MAX_COPIED_POINTS {
            return Err(word.fault(format!("the trims have more than {MAX_COPIED_POINTS} points")));
        }
        Ok(curve.clone())
    }
}

/// A face for each `trim`, with the holes that follow it. Holes that follow none are cut from the
/// whole surface.
pub(super) fn regions(surface: BSplineSurface<DVec4>, trims: Vec<Trim>) -> Brep {
    let [u, v] = surface.knots().each_ref().map(|knots| knots.domain());
    let surface = Arc::new(Surface::Spline(surface));
    let mut brep = Brep::default();
    for Trim { is_hole, segments, line } in trims {
        match brep.faces.last_mut() {
            Some(face) if is_hole => face.loops.push(Loop::Domain(segments)),
            _ => {
                let outline = is_hole.then(|| Loop::rectangle(u, v));
                let loops = outline.into_iter().chain([Loop::Domain(segments)]).collect();
                let mut face = Face::new(surface.clone(), loops);
                face.number = line as u64;
                brep.faces.push(face);
            }
        }
    }
    brep
}
