//! What an object has besides its geometry.

use super::chunk::{Chunk, Id, Result};

/// The modes of an object that matter here. The upper half of their byte means something else.
const HIDDEN: u8 = 1;
const IN_BLOCK: u8 = 3;

/// Where an object takes its colour or its material from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Origin {
    #[default]
    Layer,
    Object,
    Material,
    /// The instance of the block that it is in.
    Parent,
}

#[derive(Debug, Default)]
pub(super) struct Attributes {
    pub(super) id: Id,
    pub(super) name: String,
    pub(super) layer: u32,
    pub(super) color: Option<u32>,
    pub(super) color_origin: Origin,
    pub(super) material: Option<u32>,
    pub(super) material_origin: Origin,
    pub(super) is_hidden: bool,
    pub(super) is_in_block: bool,
    /// Whether it is on a page for printing, and not in the model.
    pub(super) is_on_layout: bool,
}

impl Attributes {
    pub(super) fn read(mut data: Chunk<'_>) -> Result<Self> {
        let (major, minor) = data.versions()?;
        let mut own = Self { id: data.bytes()?, layer: data.int()?, ..Self::default() };
        match major {
            1 => own.read_fixed(&mut data, minor)?,
            2 => own.read_tagged(&mut data)?,
            _ => return Err(data.flaw("the attributes are of an unknown version")),
        }
        Ok(own)
    }

    /// Up to Rhino 4, every field is there.
    fn read_fixed(&mut self, data: &mut Chunk<'_>, minor: u8) -> Result<()> {
        (self.material, self.color) = (Some(data.int()?), data.color()?);
        // After a line style and the density of isocurves.
        let [mode, color, _, material] = data.skip(24)?.bytes()?;
        self.set_mode(mode);
        (self.color_origin, self.material_origin) = (origin(color), origin(material));
        self.name = data.name()?;
        let _url = data.name()?;
        if minor >= 2 {
            let _groups = data.list(Chunk::int)?;
            self.is_hidden |= !data.flag()?;
        }
        if minor >= 6 {
            let _display_materials = data.list(Chunk::bytes::<32>)?;
            // After arrowheads, the colour and width for printing, and the line type.
            self.is_on_layout = data.skip(22)?.byte()? == 1;
        }
        Ok(())
    }

    /// From Rhino 5 on, fields that are not at their defaults follow their tags, in rising order.
    fn read_tagged(&mut self, data: &mut Chunk<'_>) -> Result<()> {
        loop {
            match data.byte()? {
                1 => self.name = data.name()?,
                2 => _ = data.name()?,
                3 | 7 | 10 => _ = data.int()?,
                4 => self.material = Some(data.int()?),
                5 => _ = data.any()?,
                6 => self.color = data.color()?,
                8 => _ = data.real()?,
                9 | 14 | 15 | 17 => _ = data.byte()?,
                11 => self.is_hidden |= !data.flag()?,
                12 => self.set_mode(data.byte()?),
                13 => self.color_origin = origin(data.byte()?),
                16 => self.material_origin = origin(data.byte()?),
                18 => _ = data.list(Chunk::int)?,
                19 => self.is_on_layout = data.byte()? == 2,
                _ => return Ok(()),
            }
        }
    }

    fn set_mode(&mut self, mode: u8) {
        self.is_hidden |= mode & 15 == HIDDEN;
        self.is_in_block = mode & 15 == IN_BLOCK;
    }
}

fn origin(code: u8) -> Origin {
    match code {
        1 => Origin::Object,
        2 => Origin::Material,
        3 => Origin::Parent,
        _ => Origin::Layer,
    }
}
