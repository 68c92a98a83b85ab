use glam::DVec4;

use super::statement::{Statement, Word};
use crate::source::Fault;

/// The points of one kind of statement, such as `v` or `vn`.
///
/// They are all read in a first pass, since an element may refer to points that follow it.
#[derive(Debug)]
pub(super) struct Pool {
    noun: &'static str,
    /// Coordinates and weight, not premultiplied. NaN where the statement is faulty.
    pub(super) points: Vec<DVec4>,
    /// How many come before the current statement: negative references count back from here.
    pub(super) passed: usize,
}

impl Pool {
    pub(super) fn new(noun: &'static str) -> Self {
        Self { noun, points: Vec::new(), passed: 0 }
    }

    /// Adds `x y z` or `x y z w`. More numbers than that are a vertex colour, which is not used.
    pub(super) fn add(&mut self, statement: Statement<'_, '_>) -> Result<(), Fault> {
        let coordinate = |i| statement.argument(i, "a coordinate")?.number();
        let weight = || if statement.arguments.len() == 4 { coordinate(3) } else { Ok(1.0) };
        let read = || Ok(DVec4::new(coordinate(0)?, coordinate(1)?, coordinate(2)?, weight()?));
        self.push(read())
    }

    /// Adds `u`, `u v` or `u v w`, where `w` is a weight.
    pub(super) fn add_parameters(&mut self, statement: Statement<'_, '_>) -> Result<(), Fault> {
        let or = |i: usize, default| statement.arguments.get(i).map_or(Ok(default), |w| w.number());
        let u = || statement.argument(0, "a coordinate")?.number();
        let read = || Ok(DVec4::new(u()?, or(1, 0.0)?, 0.0, or(2, 1.0)?));
        self.push(read())
    }

    fn push(&mut self, point: Result<DVec4, Fault>) -> Result<(), Fault> {
        self.points.push(*point.as_ref().unwrap_or(&DVec4::NAN));
        point.map(drop)
    }

    /// The index, from 0, of the point that the first part of `word` refers to.
    pub(super) fn index(&self, word: Word<'_>) -> Result<usize, Fault> {
        let (noun, count) = (self.noun, self.points.len());
        let number = word.part(0).and_then(|part| part.text.parse::<isize>().ok());
        let number = number.ok_or_else(|| word.unexpected(&format!("the number of a {noun}")))?;
        let index = match number {
            ..0 => self.passed.checked_add_signed(number),
            _ => number.unsigned_abs().checked_sub(1),
        };
        match index.filter(|&index| index < count) {
            Some(index) if self.points[index].is_finite() => Ok(index),
            Some(_) => Err(word.fault(format!("{noun} {number} is faulty"))),
            None => Err(word
                .fault(format!("there is no {noun} {number}"))
                .hint(format!("the file has {count}, numbered from 1"))),
        }
    }

    pub(super) fn get(&self, word: Word<'_>) -> Result<DVec4, Fault> {
        Ok(self.points[self.index(word)?])
    }
}
