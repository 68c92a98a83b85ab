//! Writes the chunks of version 80, for what no library here can make, or would.

use flate2::Crc;

/// Bytes, and the checksum of those that are not in inner chunks.
#[derive(Default)]
pub(super) struct Data {
    bytes: Vec<u8>,
    sum: Crc,
}

pub(super) fn data() -> Data {
    Data::default()
}

impl Data {
    pub(super) fn bytes(mut self, bytes: &[u8]) -> Self {
        self.bytes.extend(bytes);
        self.sum.update(bytes);
        self
    }

    pub(super) fn zeros(self, count: usize) -> Self {
        self.bytes(&vec![0; count])
    }

    pub(super) fn ints(self, values: &[u32]) -> Self {
        values.iter().fold(self, |data, value| data.bytes(&value.to_le_bytes()))
    }

    pub(super) fn reals(self, values: &[f64]) -> Self {
        values.iter().fold(self, |data, value| data.bytes(&value.to_le_bytes()))
    }

    /// A UUID that is zero but for its first field.
    pub(super) fn id(self, first: u32) -> Self {
        self.ints(&[first, 0, 0, 0])
    }

    pub(super) fn chunk(mut self, code: u32, mut inner: Self) -> Self {
        if code & 0x8000_8000 == 0x8000 {
            inner.bytes.extend(inner.sum.sum().to_le_bytes());
        }
        self.bytes.extend(code.to_le_bytes());
        self.bytes.extend((inner.bytes.len() as u64).to_le_bytes());
        self.bytes.extend(inner.bytes);
        self
    }

    pub(super) fn group(self, inner: Self) -> Self {
        self.chunk(0x4000_8000, inner)
    }

    pub(super) fn object(self, (class, content): Object) -> Self {
        self.chunk(0x2_7ffa, data().chunk(0x2_fffb, data().id(class)).chunk(0x2_fffc, content))
    }
}

/// A class and its data.
pub(super) type Object = (u32, Data);

pub(super) fn polyline(points: &[[f64; 3]]) -> Object {
    let (count, stops) =
        (points.len() as u32, (0..points.len()).map(|k| k as f64).collect::<Vec<_>>());
    (
        0x4ed7_d4e6,
        data()
            .bytes(&[0x10])
            .ints(&[count])
            .reals(points.as_flattened())
            .ints(&[count])
            .reals(&stops),
    )
}

/// An arc about the z axis.
pub(super) fn arc(center: [f64; 3], radius: f64, angles: [f64; 2]) -> Object {
    let plane = data()
        .bytes(&[0x10])
        .reals(&center)
        .reals(&glam::DMat3::IDENTITY.to_cols_array())
        .zeros(32);
    (0xcf33_be2a, plane.reals(&[radius]).zeros(72).reals(&angles).reals(&[0.0, 1.0]))
}

pub(super) fn instance(block: u32) -> Object {
    (0xf9cf_b638, data().bytes(&[0x10]).id(block).reals(&glam::DMat4::IDENTITY.to_cols_array()))
}

/// A file with these objects, and with blocks that are numbered from 0.
pub(super) fn file(objects: Vec<Object>, blocks: Vec<Vec<Object>>) -> Vec<u8> {
    let mut all: Vec<_> = objects.into_iter().map(|object| (object, 0)).collect();
    let (mut definitions, mut records) = (data(), data());
    for (number, members) in (0..).zip(blocks) {
        let head = data().bytes(&[0x10]).id(number).ints(&[members.len() as u32]);
        let block = (all.len() as u32..).take(members.len()).fold(head, Data::id).ints(&[0]);
        definitions = definitions.chunk(0x2000_8076, data().object((0, block)));
        all.extend(members.into_iter().map(|object| (object, 3)));
    }
    for (number, (object, mode)) in (0..).zip(all) {
        let attributes = data().bytes(&[0x20]).id(number).ints(&[0]).bytes(&[12, mode, 0]);
        let record =
            data().chunk(0x8200_0071, data()).object(object).chunk(0x0200_8072, attributes);
        records = records.chunk(0x2000_8070, record.chunk(0x8200_007f, data()));
    }
    data()
        .bytes(b"3D Geometry File Format       80")
        .chunk(0x1234, data().bytes(b"a chunk of an unknown type"))
        .chunk(0x1000_0021, definitions.chunk(u32::MAX, data()))
        .chunk(0x1000_0013, records.chunk(u32::MAX, data()))
        .chunk(0x7fff, data().zeros(8))
        .bytes
}
