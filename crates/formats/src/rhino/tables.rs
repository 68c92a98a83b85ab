//! Units, layers, materials and the definitions of blocks.

use rustc_hash::FxHashMap;

use super::chunk::{ANONYMOUS, BOX_BYTES, Chunk, Id, Report, Result};
use super::class;

const UNITS: u32 = 0x2000_8031;
const MATERIAL: u32 = 0x2000_8040;
const LAYER: u32 = 0x2000_8050;
const LIGHT: u32 = 0x2000_8060;
const BLOCK: u32 = 0x2000_8076;

/// The number of the unit whose length the file gives itself.
const CUSTOM_UNIT: usize = 11;

/// Millimetres in each of Rhino's units, by its number. A file without units is taken as it is.
const UNIT_MM: [f64; 26] = [
    1.0,
    1e-3,
    1.0,
    10.0,
    1e3,
    1e6,
    25.4e-6,
    25.4e-3,
    25.4,
    304.8,
    1_609_344.0,
    f64::NAN,
    1e-7,
    1e-6,
    100.0,
    1e4,
    1e5,
    1e9,
    1e12,
    914.4,
    25.4 / 72.0,
    25.4 / 6.0,
    1_852e3,
    1.495_978_707e14,
    9.460_730_472_580_8e18,
    3.085_677_58e19,
];

#[derive(Debug, Default)]
pub(super) struct Tables {
    pub(super) unit_mm: Option<f64>,
    /// The distance within which Rhino joins edges, in the model's unit: twice its absolute tolerance.
    pub(super) tolerance: f64,
    /// By the index that objects refer to.
    pub(super) layers: FxHashMap<u32, Layer>,
    /// In the file's order, with `None` for those that cannot be read.
    pub(super) materials: Vec<Option<Paint>>,
    pub(super) blocks: Vec<Block>,
}

#[derive(Debug, Default)]
pub(super) struct Layer {
    pub(super) name: String,
    pub(super) id: Option<Id>,
    pub(super) parent: Option<Id>,
    pub(super) color: Option<u32>,
    pub(super) material: u32,
    pub(super) is_hidden: bool,
}

/// What is used of a material for rendering.
#[derive(Debug, Default)]
pub(super) struct Paint {
    pub(super) name: String,
    pub(super) color: Option<u32>,
    pub(super) transparency: f64,
}

#[derive(Debug, Default)]
pub(super) struct Block {
    pub(super) id: Id,
    pub(super) name: String,
    /// Its objects. It has none if they are in another file.
    pub(super) members: Vec<Id>,
}

impl Tables {
    /// Takes in a record of any table but that of objects.
    pub(super) fn add(&mut self, record: Chunk<'_>, report: &mut Report<'_>) {
        let data = || class::open(&mut record.fork()).map(|(_, data)| data);
        let (what, outcome) = match record.code {
            LAYER => (
                "a layer",
                data().and_then(layer).map(|(index, layer)| drop(self.layers.insert(index, layer))),
            ),
            BLOCK => ("a block", data().and_then(block).map(|block| self.blocks.push(block))),
            MATERIAL => {
                let slot = self.materials.push_mut(None);
                ("a material", data().and_then(paint).map(|paint| *slot = Some(paint)))
            }
            UNITS => ("the unit", self.set_units(record)),
            LIGHT => return report.warnings.omit("lights", 1),
            _ => return,
        };
        if let Err(flaw) = outcome {
            report.left_out(what, &flaw);
        }
    }

    fn set_units(&mut self, mut data: Chunk<'_>) -> Result<()> {
        let (unit, tolerance) = (data.skip(4)?.int()? as usize, data.finite()?);
        let unit_mm = match unit {
            // After two more tolerances, and how lengths are displayed.
            CUSTOM_UNIT => 1e3 * data.skip(24)?.finite()?,
            _ => UNIT_MM.get(unit).copied().unwrap_or(1.0),
        };
        data.require(unit_mm > 1e-30, "the unit has no length")?;
        data.verify()?;
        (self.unit_mm, self.tolerance) = (Some(unit_mm), 2.0 * tolerance.max(0.0));
        Ok(())
    }
}

fn layer(mut data: Chunk<'_>) -> Result<(u32, Layer)> {
    let (minor, mode, index) = (data.minor(1)?, data.int()?, data.int()?);
    let (material, color) = (data.skip(4)?.int()?, data.skip(4)?.color()?);
    // After a line style.
    let name = data.skip(20)?.name()?;
    let mut layer = Layer { name, color, material, is_hidden: mode == 1, ..Layer::default() };
    if minor >= 1 {
        layer.is_hidden |= !data.flag()?;
    }
    if minor >= 6 && data.version.library > 200_505_110 {
        // After the line type, the colour and width for printing, and the lock.
        layer.id = Some(data.skip(17)?.bytes()?);
        layer.parent = Some(data.bytes()?).filter(|&id| id != Id::default());
    }
    Ok((index, layer))
}

/// From Rhino 6 on, a record is one chunk, and starts with an inner one that names it.
fn is_component(data: &Chunk<'_>) -> bool {
    data.version.archive >= 60 && data.rest().starts_with(&ANONYMOUS.to_le_bytes())
}

/// The UUID and the name from a run of fields, each of which follows a byte that is 1 if it is there.
fn block_head(outer: &mut Chunk<'_>) -> Result<(Id, String)> {
    let (mut data, _) = outer.versioned()?;
    let mut id = Id::default();
    // Serial numbers, the UUID, the type and the index.
    for size in [12, 16, 4, 4] {
        if data.byte()? == 1 {
            id = data.take(size)?.try_into().unwrap_or(id);
        }
    }
    Ok((id, if data.byte()? == 1 { data.name()? } else { String::new() }))
}

fn block(mut data: Chunk<'_>) -> Result<Block> {
    if !is_component(&data) {
        data.minor(1)?;
        return Ok(Block {
            id: data.bytes()?,
            members: data.list(Chunk::bytes)?,
            name: data.name()?,
        });
    }
    let (mut data, _) = data.versioned()?;
    let (id, name) = block_head(&mut data)?;
    let _units = data.skip(4)?.any()?;
    let _description_and_link = data.repeat(3, Chunk::name)?;
    let members = if data.skip(BOX_BYTES)?.flag()? { data.list(Chunk::bytes)? } else { Vec::new() };
    Ok(Block { id, name, members })
}

/// The name from a run of fields, which follow a bit for each that is there.
fn material_name(outer: &mut Chunk<'_>) -> Result<String> {
    let (mut data, _) = outer.versioned()?;
    let bits = data.int()?;
    // Its own UUID, its parent's, and the index.
    for (bit, size) in [(1, 16), (2, 16), (4, 4)] {
        data.skip(if bits & bit == 0 { 0 } else { size })?;
    }
    if bits & 8 == 0 { Ok(String::new()) } else { data.name() }
}

fn paint(mut outer: Chunk<'_>) -> Result<Paint> {
    let is_component = is_component(&outer);
    if !is_component && outer.versions()?.0 == 1 {
        // Up to Rhino 3: four colours, of which the second is the diffuse one, and the gloss.
        let (color, transparency) = (outer.skip(4)?.color()?, outer.skip(16)?.finite()?);
        return Ok(Paint { name: String::new(), color, transparency });
    }
    let (mut data, _) = outer.versioned()?;
    let name = if is_component { material_name(&mut data)? } else { data.skip(20)?.name()? };
    // A plug-in's UUID, six colours, the index of refraction, the reflectivity and the gloss.
    let (color, transparency) = (data.skip(20)?.color()?, data.skip(40)?.finite()?);
    Ok(Paint { name, color, transparency })
}
