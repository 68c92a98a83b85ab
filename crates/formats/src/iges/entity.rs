//! Entities, their parameters and the pointers between them.

use std::cell::Cell;
use std::fmt::{self, Display};

use glam::{DAffine3, DMat3, DVec3};

use super::global::Global;
use super::values::Value;
use crate::source::{Fault, Span, quoted};
use crate::words::has_decimal_comma;

/// How deep entities may refer to others of their kind.
pub(super) const MAX_DEPTH: usize = 64;

/// A directory entry with its parameters.
#[derive(Debug)]
pub(super) struct Entity {
    /// The sequence number of its first line, which is what pointers hold.
    pub(super) number: usize,
    pub(super) kind: i32,
    pub(super) form: i32,
    pub(super) transform: i32,
    /// A colour's number, or a pointer negated.
    pub(super) color: i32,
    pub(super) is_hidden: bool,
    /// Whether it is marked as a physical part of another entity.
    pub(super) is_dependent: bool,
    /// Whether it is marked as shape, rather than annotation or construction.
    pub(super) is_geometry: bool,
    pub(super) label: Box<str>,
    pub(super) span: Span,
    /// Its type again, then the parameters.
    pub(super) values: Vec<Value>,
    /// Whether the end of the parameters is marked.
    pub(super) is_complete: bool,
}

/// Why an entity cannot be used.
#[derive(Clone, Debug)]
pub(super) struct Flaw {
    number: usize,
    kind: i32,
    reason: String,
}

pub(super) type Result<T> = std::result::Result<T, Flaw>;

impl Entity {
    /// Its place in [`Model::entities`].
    pub(super) fn index(&self) -> usize {
        self.number / 2
    }

    pub(super) fn flaw(&self, reason: impl Display) -> Flaw {
        Flaw { number: self.number, kind: self.kind, reason: reason.to_string() }
    }

    pub(super) fn require(&self, holds: bool, reason: &str) -> Result<()> {
        if holds { Ok(()) } else { Err(self.flaw(reason)) }
    }

    /// The warning that `flaw`, its own or that of a part, has cost this entity.
    pub(super) fn left_out(&self, flaw: &Flaw) -> Fault {
        let Flaw { number, kind, reason } = flaw;
        let part = if *number == self.number {
            String::new()
        } else {
            format!("in entity {number} (type {kind}), ")
        };
        Fault::new(self.span.clone(), format!("{self} is left out: {part}{reason}"))
    }

    /// The warning that `flaw` in one of its pointers has cost this entity a part.
    pub(super) fn part_left_out(&self, flaw: &Flaw) -> Fault {
        Fault::new(self.span.clone(), format!("a part of {self} is left out: {}", flaw.reason))
    }

    /// Stops a descent that has gone too deep to be anything but a cycle.
    pub(super) fn check_depth(&self, depth: usize) -> Result<()> {
        self.require(depth < MAX_DEPTH, "the references form a cycle, or nest too deeply")
    }
}

impl Display for Entity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "entity {} (type {})", self.number, self.kind)
    }
}

/// The content of a file.
#[derive(Debug)]
pub(super) struct Model {
    pub(super) global: Global,
    pub(super) entities: Vec<Entity>,
    /// How many more values may be read. References can multiply a small file without limit.
    budget: Cell<usize>,
}

impl Model {
    pub(super) fn new(global: Global, entities: Vec<Entity>) -> Self {
        let size: usize = entities.iter().map(|entity| entity.values.len()).sum();
        Self { global, entities, budget: Cell::new(32 * size + (1 << 22)) }
    }

    pub(super) fn get(&self, pointer: f64) -> Option<&Entity> {
        self.entities.get(pointer as usize / 2).filter(|entity| entity.number as f64 == pointer)
    }

    pub(super) fn parameters<'a>(&'a self, entity: &'a Entity) -> Parameters<'a> {
        Parameters { model: self, entity, next: 1 }
    }

    /// Accounts for work on `entity` that is worth `count` values.
    pub(super) fn spend(&self, entity: &Entity, count: usize) -> Result<()> {
        self.budget.set(self.budget.get().saturating_sub(count));
        entity.require(self.budget.get() > 0, "the references multiply beyond what can be held")
    }

    /// From an entity's own coordinates to those of what refers to it.
    pub(super) fn transform(&self, entity: &Entity) -> Result<DAffine3> {
        let (mut total, mut inner) = (DAffine3::IDENTITY, entity);
        let mut depth = 0;
        while inner.transform != 0 {
            inner.check_depth(depth)?;
            depth += 1;
            let matrix = self.get(f64::from(inner.transform).abs()).filter(|e| e.kind == 124);
            inner = matrix.ok_or_else(|| inner.flaw("the transformation matrix is missing"))?;
            total = self.matrix(inner)? * total;
        }
        entity.require(total.is_finite(), "the transformation is out of range")?;
        Ok(total)
    }

    /// Entity 124 by itself.
    pub(super) fn matrix(&self, entity: &Entity) -> Result<DAffine3> {
        entity.require(entity.kind == 124, "the type is not that of a matrix")?;
        let mut parameters = self.parameters(entity);
        let mut row = || Ok((parameters.point()?, parameters.real()?));
        let [x, y, z] = [row()?, row()?, row()?];
        let linear = DMat3::from_cols(x.0, y.0, z.0).transpose();
        Ok(DAffine3::from_mat3_translation(linear, DVec3::new(x.1, y.1, z.1)))
    }
}

/// Reads an entity's parameters in turn.
#[derive(Clone, Debug)]
pub(super) struct Parameters<'a> {
    model: &'a Model,
    pub(super) entity: &'a Entity,
    next: usize,
}

impl<'a> Parameters<'a> {
    pub(super) fn skip(&mut self, count: usize) -> &mut Self {
        self.next = self.next.saturating_add(count);
        self
    }

    pub(super) fn remaining(&self) -> usize {
        self.entity.values.len().saturating_sub(self.next)
    }

    /// The next number. A list may leave fields empty, or end early, to mean the default.
    pub(super) fn real_or(&mut self, default: f64) -> Result<f64> {
        self.model.spend(self.entity, 1)?;
        let index = self.next;
        match self.skip(1).entity.values.get(index) {
            Some(&Value::Number(value)) => Ok(value),
            Some(Value::Default) => Ok(default),
            None if self.entity.is_complete => Ok(default),
            None => Err(self.entity.flaw("the parameters are cut short")),
            Some(Value::Garbled(word)) if has_decimal_comma(word) => {
                let word = quoted(word);
                Err(self.entity.flaw(format!("parameter {index}, {word}, has a decimal comma")))
            }
            Some(Value::Text(word) | Value::Garbled(word)) => Err(self
                .entity
                .flaw(format!("parameter {index} is {}, not a number", quoted(word)))),
        }
    }

    pub(super) fn real(&mut self) -> Result<f64> {
        self.real_or(0.0)
    }

    pub(super) fn array<const N: usize>(&mut self) -> Result<[f64; N]> {
        let mut values = [0.0; N];
        for value in &mut values {
            *value = self.real()?;
        }
        Ok(values)
    }

    pub(super) fn point(&mut self) -> Result<DVec3> {
        self.array().map(DVec3::from)
    }

    pub(super) fn flag(&mut self) -> Result<bool> {
        Ok(self.real()? != 0.0)
    }

    /// A whole number that is not negative.
    pub(super) fn natural(&mut self) -> Result<usize> {
        let (index, value) = (self.next, self.real()?);
        if f64::from(value as u32) == value {
            Ok(value as usize)
        } else {
            Err(self
                .entity
                .flaw(format!("parameter {index} is {value:?}, not a count or an index")))
        }
    }

    /// The length of a list whose items follow.
    pub(super) fn count(&mut self) -> Result<usize> {
        let count = self.natural()?;
        self.expect(count).map(|()| count)
    }

    /// `count` items of at least one value each.
    pub(super) fn list<T>(
        &mut self,
        count: usize,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let next = |_| {
            self.expect(1)?;
            item(self)
        };
        (0..count).map(next).collect()
    }

    /// The entity that the next pointer names, unless that is 0.
    pub(super) fn optional(&mut self) -> Result<Option<&'a Entity>> {
        let pointer = self.real()?;
        match self.model.get(pointer.abs()) {
            None if pointer != 0.0 => {
                let shown = pointer.clamp(-1e15, 1e15);
                Err(self.entity.flaw(format!("a pointer names entity {shown}, which is missing")))
            }
            found => Ok(found),
        }
    }

    pub(super) fn pointer(&mut self) -> Result<&'a Entity> {
        let index = self.next;
        self.optional()?.ok_or_else(|| self.entity.flaw(format!("parameter {index} names nothing")))
    }

    /// The entity that the next pointer names, which must have this type.
    pub(super) fn pointer_to(&mut self, kind: i32) -> Result<&'a Entity> {
        let found = self.pointer()?;
        if found.kind == kind {
            Ok(found)
        } else {
            Err(self.entity.flaw(format!("{found} stands where type {kind} is needed")))
        }
    }

    fn expect(&self, count: usize) -> Result<()> {
        self.entity.require(count <= self.remaining(), "a count calls for more than is there")
    }
}
