//! The rectangle that the viewer has been given in one pass of egui.

use egui::emath::GuiRounding;
use egui::{Align2, Area, Context, Id, LayerId, Order, Painter, Pos2, Rect, Sense, Ui};
use glam::DVec2;

use crate::theme::{self, MARGIN};

/// Below this width, in points, cards do not fit side by side.
const NARROW: f32 = 640.0;

pub(crate) struct Stage {
    pub(crate) context: Context,
    pub(crate) rect: Rect,
    /// Paints over the picture and under the cards.
    pub(crate) painter: Painter,
    /// Whether it takes input: it is enabled, and no modal dialog lies over it.
    pub(crate) is_active: bool,
    id: Id,
    is_enabled: bool,
    /// Whether the pointer is down on some other widget.
    is_pointer_taken: bool,
}

impl Stage {
    /// Takes all the room that is left in `ui`.
    pub(crate) fn allocate(ui: &mut Ui) -> Self {
        let rect = ui.available_rect_before_wrap().round_to_pixels(ui.pixels_per_point());
        // Sensing keeps drags from a window or a scroll area around it. The Tab key passes it by.
        let response = ui.allocate_rect(rect, Sense::CLICK | Sense::DRAG);
        let context = ui.ctx().clone();
        Self {
            rect,
            painter: ui.painter_at(rect),
            is_active: ui.is_enabled() && context.memory(|m| m.is_above_modal_layer(ui.layer_id())),
            id: response.id,
            is_enabled: ui.is_enabled(),
            is_pointer_taken: context.egui_is_using_pointer()
                && !response.is_pointer_button_down_on(),
            context,
        }
    }

    /// Whether it is like an upright phone.
    pub(crate) fn is_narrow(&self) -> bool {
        self.rect.width() < NARROW
    }

    /// A width for the contents of a card, or as much of it as there is room for.
    pub(crate) fn fitted(&self, width: f32) -> f32 {
        width.min(self.rect.width() - 3.0 * MARGIN)
    }

    /// Whether the pointer at `place` has the picture to itself.
    pub(crate) fn is_free_at(&self, place: Pos2) -> bool {
        let is_on_top =
            self.context.layer_id_at(place).is_none_or(|top| top == self.painter.layer_id());
        self.is_active
            && !self.is_pointer_taken
            && is_on_top
            && self.painter.clip_rect().contains(place)
    }

    /// The pixel of the picture that lies at a place in the window.
    pub(crate) fn in_px(&self, place: Pos2) -> DVec2 {
        let offset = place - self.rect.min;
        DVec2::new(offset.x.into(), offset.y.into()) * f64::from(self.context.pixels_per_point())
    }

    /// Where the pointer is, if that is on the picture.
    pub(crate) fn pointer(&self) -> Option<Pos2> {
        self.context.pointer_hover_pos().filter(|&place| self.is_free_at(place))
    }

    /// Keys are the viewer's while the pointer is over it, and always if it fills the window.
    pub(crate) fn has_keys(&self) -> bool {
        let is_pointed_at = self
            .context
            .pointer_hover_pos()
            .is_some_and(|place| self.painter.clip_rect().contains(place));
        self.is_active
            && (is_pointed_at || self.rect.expand(1.0).contains_rect(self.context.content_rect()))
    }

    /// An area that lies over the picture, in the layer `order` or in that of the host's window.
    pub(crate) fn area(&self, name: &str, order: Order) -> Area {
        let (id, parent) = (self.id.with(name), self.painter.layer_id());
        let order = order.max(parent.order);
        if parent.order != Order::Background {
            self.context.set_sublayer(parent, LayerId::new(order, id));
        }
        let area = Area::new(id).order(order).enabled(self.is_enabled);
        area.constrain_to(self.painter.clip_rect()).fade_in(false)
    }

    /// A rounded dark panel, pinned to a corner, a side or the centre.
    pub(crate) fn card<R>(
        &self,
        name: &str,
        place: Align2,
        padding: i8,
        contents: impl FnOnce(&mut Ui) -> R,
    ) -> R {
        self.shifted_card(name, (place, egui::Vec2::ZERO), padding, contents)
    }

    /// A card that lies some way from its place.
    pub(crate) fn shifted_card<R>(
        &self,
        name: &str,
        (place, shift): (Align2, egui::Vec2),
        padding: i8,
        contents: impl FnOnce(&mut Ui) -> R,
    ) -> R {
        let offset = place.to_sign() * -MARGIN + shift;
        let area = self.area(name, Order::Middle).anchor(place, offset);
        let framed = |ui: &mut Ui| {
            theme::apply(ui.style_mut());
            theme::frame(padding).show(ui, contents).inner
        };
        area.show(&self.context, framed).inner
    }
}
