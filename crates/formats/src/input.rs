use std::path::Path;

use crate::Format;
use crate::text::Text;

/// A file whose format is known, in the form that its reader takes.
pub(crate) enum Input<'a> {
    Text(Format, Box<Text<'a>>),
    Binary(Format, &'a Path, Vec<u8>),
}

impl<'a> Input<'a> {
    pub(crate) fn format(&self) -> Format {
        let (Self::Text(format, _) | Self::Binary(format, ..)) = *self;
        format
    }

    pub(crate) fn file(&self) -> &'a Path {
        match self {
            Self::Text(_, text) => text.file,
            Self::Binary(_, file, _) => file,
        }
    }
}
