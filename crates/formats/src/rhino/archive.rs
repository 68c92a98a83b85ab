//! The top level of a file: its version, its tables, and the records of its objects.

use super::attributes::Attributes;
use super::chunk::{Chunk, Flaw, Report, Result, Version};
use super::class::{self, Class};
use super::tables::Tables;
use crate::Diagnostic;

/// The signature, and the version in eight digits and spaces.
const HEADER_BYTES: usize = 32;

const END_OF_FILE: u32 = 0x7fff;
const PROPERTIES: u32 = 0x1000_0014;
const LIBRARY_VERSION: u32 = 0xa000_0026;
/// The type codes of tables have this in their upper half.
const TABLE: u32 = 0x1000;
const OBJECTS: u32 = 0x1000_0013;
const END_OF_TABLE: u32 = 0xffff_ffff;
const RECORD: u32 = 0x2000_8070;
const RECORD_TYPE: u32 = 0x8200_0071;
const RECORD_ATTRIBUTES: u32 = 0x0200_8072;
const END_OF_RECORD: u32 = 0x8200_007f;

/// A record has a handful of chunks. The bound keeps the search for sound records linear.
const MAX_RECORD_CHUNKS: usize = 32;

#[derive(Debug, Default)]
pub(super) struct Archive<'a> {
    pub(super) tables: Tables,
    pub(super) records: Vec<Record<'a>>,
}

/// An object whose geometry is yet to be read.
#[derive(Debug)]
pub(super) struct Record<'a> {
    pub(super) class: Class,
    pub(super) data: Chunk<'a>,
    pub(super) attributes: Attributes,
}

pub(super) fn read<'a>(bytes: &'a [u8], report: &mut Report<'_>) -> Result<Archive<'a>> {
    let mut file =
        Chunk::of_file(bytes, HEADER_BYTES, Version { archive: version(bytes)?, library: 0 });
    let (mut archive, mut has_objects) = (Archive::default(), false);
    let damage = loop {
        let offset = file.offset();
        let Ok((mut table, is_whole)) = file.partial() else { break Some(offset) };
        match table.code {
            END_OF_FILE => break None,
            OBJECTS => {
                has_objects = true;
                archive.add_objects(table, true, report);
            }
            code if code >> 16 == TABLE && is_whole => loop {
                match table.any() {
                    Ok(record) if record.code == END_OF_TABLE => break,
                    Ok(record) if (code, record.code) == (PROPERTIES, LIBRARY_VERSION) => {
                        file.version.library = record.value as u32;
                    }
                    Ok(record) => archive.tables.add(record, report),
                    Err(flaw) => break report.left_out("the rest of a table", &flaw),
                }
            },
            _ => {}
        }
        if !is_whole {
            break Some(offset);
        }
    };
    if let Some(offset) = damage {
        let message = format!(
            "the file is cut short or damaged: the chunk at byte {offset} goes past its end at byte {}",
            bytes.len()
        );
        report.warnings.push_last(Diagnostic::new(report.file, message));
    }
    if !has_objects {
        // A wrong length has led past the table, but its records can be recognised.
        archive.add_objects(Chunk::of_file(bytes, HEADER_BYTES, file.version), false, report);
        if damage.is_none() && !archive.records.is_empty() {
            report.warn(Flaw::new(
                file.offset(),
                "the file ends, and its table of objects was damaged",
            ));
        }
    }
    Ok(archive)
}

fn version(bytes: &[u8]) -> Result<u32> {
    let digits = bytes.get(24..HEADER_BYTES).and_then(|digits| str::from_utf8(digits).ok());
    match digits.and_then(|digits| digits.trim().parse().ok()) {
        Some(1) => {
            Err(Flaw::new(24, "the version is that of Rhino 1: save the file with a later one"))
        }
        Some(version @ 2..) => Ok(version),
        _ => Err(Flaw::new(24, "the version of the Rhino file is missing")),
    }
}

impl<'a> Archive<'a> {
    /// After a record whose chunks do not add up, goes on from the next thing that starts like one.
    fn add_objects(&mut self, mut table: Chunk<'a>, mut is_in_step: bool, report: &mut Report<'_>) {
        let header = if table.version.archive < 50 { 8 } else { 12 };
        let is_record = |bytes: &[u8]| {
            bytes.starts_with(&RECORD.to_le_bytes()) && bytes.ends_with(&RECORD_TYPE.to_le_bytes())
        };
        loop {
            let rest = table.rest();
            if is_in_step
                && (rest.is_empty()
                    || rest.len() == header && rest[..4] == END_OF_TABLE.to_le_bytes())
            {
                return;
            }
            let step =
                if is_in_step { Some(0) } else { rest.windows(header + 4).position(is_record) };
            let Some(Ok(table)) = step.map(|step| table.skip(step)) else { return };
            let mut ahead = table.fork();
            let found = frame(&mut ahead);
            is_in_step = found.is_ok();
            let length = if is_in_step { ahead.offset() - table.offset() } else { 1 };
            match found.and_then(|(object, attributes)| record(object, attributes)) {
                Ok(record) => self.records.push(record),
                Err(flaw) => report.left_out("an object", &flaw),
            }
            if table.skip(length).is_err() {
                return;
            }
        }
    }
}

/// The next record from its object on, and its attributes.
fn frame<'a>(table: &mut Chunk<'a>) -> Result<(Chunk<'a>, Option<Chunk<'a>>)> {
    let mut record = table.inner(RECORD)?;
    record.inner(RECORD_TYPE)?;
    let (object, mut attributes) = (record.fork(), None);
    for _ in 0..MAX_RECORD_CHUNKS {
        let chunk = record.any()?;
        match chunk.code {
            RECORD_ATTRIBUTES => attributes = Some(chunk),
            END_OF_RECORD if record.rest().is_empty() => return Ok((object, attributes)),
            END_OF_RECORD => break,
            _ => {}
        }
    }
    Err(record.flaw("a record does not end where it should"))
}

fn record<'a>(mut object: Chunk<'a>, attributes: Option<Chunk<'a>>) -> Result<Record<'a>> {
    let (class, data) = class::open(&mut object)?;
    let attributes = attributes.map(Attributes::read).transpose()?.unwrap_or_default();
    Ok(Record { class, data, attributes })
}
