//! What each entity is for, and which ones are only parts of others.

use super::entity::{Entity, Model, Parameters, Result};
use super::values::Value;

/// What becomes of an entity that stands by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Curve,
    Face,
    Solid,
    Group,
    Definition,
    Instance,
    /// Solids, each placed by a matrix.
    Assembly,
    /// What is never drawn, by its name in the plural.
    Omitted(&'static str),
    /// A property or a building block: nothing to draw.
    Silent,
    Unsupported,
}

pub(super) fn role(model: &Model, entity: &Entity) -> Role {
    let at = |index: usize| match entity.values.get(index) {
        Some(&Value::Number(pointer)) => model.get(pointer),
        _ => None,
    };
    match (entity.kind, entity.form) {
        (100 | 102 | 104 | 112 | 126 | 142, _) | (106, 11..=13 | 63) | (110, 0) => Role::Curve,
        (108, _) if at(5).is_some() => Role::Face,
        (402, 9) if at(3).is_some_and(|parent| parent.kind == 108) => Role::Face,
        (114 | 118 | 120 | 122 | 128 | 140 | 143 | 144 | 196 | 198, _) => Role::Face,
        (186 | 510 | 514, _) => Role::Solid,
        (402, 1 | 7 | 14 | 15) => Role::Group,
        (308, _) => Role::Definition,
        (408 | 430, _) => Role::Instance,
        (184, _) => Role::Assembly,
        (116 | 132, _) | (106, 1..=3) => Role::Omitted("points"),
        (106 | 125 | 202..=230, _) => Role::Omitted("annotations"),
        (108 | 110 | 190 | 192 | 194, _) => Role::Omitted("unbounded curves and surfaces"),
        (134..=138, _) => Role::Omitted("finite elements and their nodes"),
        (0 | 123 | 124 | 141 | 146 | 148 | 302..=322 | 402..=410 | 418 | 422 | 502..=508, _) => {
            Role::Silent
        }
        _ => Role::Unsupported,
    }
}

/// How others refer to an entity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    Free,
    /// It is drawn where a group, a subfigure or an instance calls for it.
    Member,
    /// It helps to describe another entity, and is not drawn as itself.
    Part,
}

/// The use of each entity. Pointers decide, since status flags are often wrong.
pub(super) fn uses(model: &Model) -> Vec<Use> {
    let mut uses = vec![Use::Free; model.entities.len()];
    for entity in &model.entities {
        let lends = match role(model, entity) {
            Role::Silent if entity.kind == 402 => continue,
            role => {
                matches!(role, Role::Group | Role::Definition | Role::Instance | Role::Assembly)
            }
        };
        let mut mark = |other: &Entity| {
            // A curve on a surface does not use the surface up.
            let is_borrowed = matches!(entity.kind, 141 | 142)
                && role(model, other) == Role::Face
                && !other.is_dependent;
            // What refers to itself has to be read, for the cycle to be reported.
            if !is_borrowed && other.number != entity.number {
                let known = &mut uses[other.index()];
                *known = (*known).max(if lends { Use::Member } else { Use::Part });
            }
        };
        // A fault here is met again, and reported, when the entity is read.
        let _ = references(&mut model.parameters(entity), &mut mark);
    }
    uses
}

fn references(p: &mut Parameters<'_>, mark: &mut dyn FnMut(&Entity)) -> Result<()> {
    let mut take = |p: &mut Parameters<'_>, count: usize, stride: usize| {
        for _ in 0..count.min(p.remaining()) {
            p.optional().into_iter().flatten().for_each(&mut *mark);
            p.skip(stride - 1);
        }
    };
    match p.entity.kind {
        402 if p.entity.form == 9 => p.skip(1).natural().map(|count| take(p, count + 1, 1))?,
        102 | 184 | 402 => p.natural().map(|count| take(p, count, 1))?,
        308 => p.skip(2).natural().map(|count| take(p, count, 1))?,
        504 => p.natural().map(|count| take(p, count, 5))?,
        514 => p.natural().map(|count| take(p, count, 2))?,
        108 | 140 => take(p.skip(4), 1, 1),
        190 | 192 | 194 | 196 | 198 => take(p, 1, 1),
        118 | 120 => take(p, 2, 1),
        122 | 130 | 408 | 430 | 510 => take(p, 1, 1),
        142 => take(p.skip(1), 3, 1),
        141 => {
            take(p.skip(2), 1, 1);
            for _ in 0..p.count()? {
                take(p, 1, 2);
                p.count().map(|count| take(p, count, 1))?;
            }
        }
        143 => {
            take(p.skip(1), 1, 1);
            p.natural().map(|count| take(p, count, 1))?;
        }
        144 => {
            take(p, 1, 2);
            p.natural().map(|count| take(p, count + 1, 1))?;
        }
        186 => {
            take(p, 1, 2);
            p.natural().map(|count| take(p, count, 2))?;
        }
        508 => {
            for _ in 0..p.count()? {
                for _ in 0..p.skip(4).count()? {
                    take(p.skip(1), 1, 1);
                }
            }
        }
        _ => {}
    }
    Ok(())
}
