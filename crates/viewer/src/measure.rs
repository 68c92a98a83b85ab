//! The measuring tool: what is pointed at, what has been picked, and what there is to say of it.
//!
//! `snap` finds the element under the pointer. `reading` measures, and `units` words the numbers.

mod reading;
mod snap;
mod units;

use egui::{Color32, Context};
use patchlight_patches::{Element, MassProperties, Sketch};

pub(crate) use self::reading::{Lines, Reading};
pub(crate) use self::snap::{Snapper, Target};
pub(crate) use self::units::Units;
use crate::document::Document;
use crate::parts::PartSet;
use crate::task::Task;
use crate::theme;

pub(crate) const HOVER_COLOR: Color32 = theme::WARNING;
/// Of the first pick and of the second.
pub(crate) const PICK_COLORS: [Color32; 2] =
    [Color32::from_rgb(70, 170, 255), Color32::from_rgb(80, 220, 150)];

#[derive(Debug, Default)]
pub(crate) struct Measure {
    pub(crate) is_on: bool,
    pub(crate) snapper: Snapper,
    hover: Option<Target>,
    /// At most two, and one while the tool is off.
    picks: Vec<Target>,
    /// A number that changes whenever the geometry does.
    edition: u64,
    reading: Task<(u64, Vec<Element>), Reading>,
    mass: Task<[u64; 2], MassProperties>,
}

impl Measure {
    pub(crate) fn hover(&self) -> Option<Target> {
        self.hover
    }

    pub(crate) fn picks(&self) -> &[Target] {
        &self.picks
    }

    pub(crate) fn point_at(&mut self, target: Option<Target>) {
        self.hover = target;
    }

    /// A third pick starts anew, and so does a click on nothing. The same pick again changes nothing.
    pub(crate) fn pick(&mut self, target: Option<Target>) {
        let is_second = matches!((&self.picks[..], target), ([first], Some(next)) if first.element != next.element);
        if !(self.is_on && is_second) {
            self.picks.clear();
        }
        self.picks.extend(target);
    }

    pub(crate) fn clear(&mut self) {
        (self.hover, self.snapper) = (None, Snapper::default());
        self.picks.clear();
    }

    pub(crate) fn forget_geometry(&mut self) {
        self.clear();
        self.edition += 1;
    }

    /// The measures of the picks, once they are known.
    pub(crate) fn reading(&mut self, document: &Document, context: &Context) -> Option<&Reading> {
        let elements: Vec<_> = self.picks.iter().map(|pick| pick.element).collect();
        elements.first()?;
        self.reading.answer((self.edition, elements.clone()), context, || {
            let (scene, patches) = (document.scene.clone(), document.patches.clone());
            move || Reading::of(&scene, &patches, &elements)
        })
    }

    /// The mass properties of some parts, once they are known.
    pub(crate) fn mass(
        &mut self,
        document: &Document,
        parts: &PartSet,
        context: &Context,
    ) -> Option<MassProperties> {
        let prepare = || {
            let (document, parts) = (document.clone(), document.without_annotations(parts.iter()));
            move || {
                if parts.iter().any(|part| part.object.is_some()) {
                    return document.excerpt(&document.scene, &parts).patches.mass_properties();
                }
                document.patches.mass_properties_of(
                    parts.iter().map(|part| document.patches.node_of(part.instance)),
                )
            }
        };
        self.mass.answer([self.edition, parts.revision()], context, prepare).copied()
    }

    /// The faces and edges to light up. Points are painted over the picture instead.
    pub(crate) fn lit(&self) -> Vec<(Element, Color32)> {
        let is_new = |hover: &Target| self.picks.iter().all(|pick| pick.element != hover.element);
        let all = self
            .picks
            .iter()
            .copied()
            .zip(PICK_COLORS)
            .chain(self.hover.filter(is_new).zip(Some(HOVER_COLOR)));
        all.map(|(target, color)| (target.element, color))
            .filter(|(element, _)| self.is_on && !matches!(element, Element::Point(_)))
            .collect()
    }
}

/// What the renderer needs to light up elements.
pub(crate) fn highlights(
    document: &Document,
    lit: &[(Element, Color32)],
    tolerance: f64,
) -> Vec<(Sketch, [u8; 3])> {
    lit.iter()
        .map(|&(element, c)| (document.patches.sketch(element, tolerance), [c.r(), c.g(), c.b()]))
        .collect()
}
