//! Files that are cut, corrupt or out of all proportion.

use patchlight_formats::Loaded;
use patchlight_patches::PatchSet;

use super::writer::{Object, data, file, instance, polyline};
use super::{read, stored};
use crate::warnings;

fn line() -> Object {
    polyline(&[[0.0; 3], [1.0; 3]])
}

fn names(loaded: &Loaded) -> Vec<&str> {
    loaded.scene.instances.iter().map(|instance| &*instance.name).collect()
}

/// Where each chunk of a type starts.
fn offsets(bytes: &[u8], code: u32) -> Vec<usize> {
    (0..bytes.len()).filter(|&at| bytes[at..].starts_with(&code.to_le_bytes())).collect()
}

#[test]
fn a_cut_file_gives_the_objects_before_the_cut() {
    let bytes = stored("solids-8");
    let third = offsets(&bytes, 0x2000_8070)[2];
    let loaded = read(&bytes[..third + 100]).unwrap();
    assert_eq!(names(&loaded), ["ball", "can"]);
    let messages = warnings(&loaded);
    assert!(
        messages[0].contains(&format!("an object is left out: at byte {third},")),
        "{messages:?}"
    );
    assert!(messages[1].contains("cut short"), "{messages:?}");
}

#[test]
fn no_cut_goes_unreported() {
    let bytes = stored("solids-2");
    let end = *offsets(&bytes, 0x7fff).last().unwrap();
    for length in (32..end).step_by(7) {
        let messages = read(&bytes[..length])
            .map_or_else(|error| vec![error.to_string()], |loaded| warnings(&loaded));
        assert!(
            messages.iter().any(|message| message.contains("at byte")),
            "{length}: {messages:?}"
        );
    }
}

#[test]
fn reading_goes_on_after_a_wrong_length() {
    let whole = stored("solids-8");
    let (record, table) = (offsets(&whole, 0x2000_8070)[1], offsets(&whole, 0x1000_0011)[0]);
    for (at, expected) in
        [(record, &["ball", "ring", "cone"][..]), (table, &["ball", "can", "ring", "cone"])]
    {
        let mut bytes = whole.clone();
        bytes[at + 4..at + 12].fill(0x7f);
        let loaded = read(&bytes).unwrap();
        assert_eq!(names(&loaded), expected);
        assert!(warnings(&loaded)[0].contains(&format!("at byte {at}")), "{:?}", loaded.warnings);
    }
}

#[test]
fn a_changed_coordinate_fails_its_checksum() {
    let mut bytes = file(vec![polyline(&[[0.0; 3], [123.0; 3]]), line()], vec![]);
    let at = bytes.windows(8).position(|number| number == 123_f64.to_le_bytes()).unwrap();
    bytes[at + 5] ^= 1;
    let loaded = read(&bytes).unwrap();
    assert_eq!(loaded.scene.instances.len(), 1);
    assert!(warnings(&loaded)[0].ends_with("the data does not match its checksum"));
}

#[test]
fn damage_anywhere_is_survived() {
    for name in ["solids-2", "plate-8", "sheet-8", "tree-7"] {
        let whole = stored(name);
        let mut noticed = 0;
        for at in (32..whole.len()).step_by(11) {
            let mut bytes = whole.clone();
            bytes[at] ^= 0xff;
            match read(&bytes) {
                Ok(loaded) if loaded.warnings.is_empty() => continue,
                Ok(loaded) if at % 8 == 0 => {
                    assert!(PatchSet::new(&loaded.scene).bounds().diagonal() < 1e3);
                }
                _ => {}
            }
            noticed += 1;
        }
        assert!(noticed > 20, "{name}: {noticed}");
    }
}

#[test]
fn counts_and_sizes_are_not_trusted() {
    let curve = (0x4ed7_d4e6, data().bytes(&[0x10]).ints(&[u32::MAX]));
    let head = data().bytes(&[0x30]).ints(&[300_000_000, 0]).zeros(153);
    let mesh = (0x4ed7_d4e4, head.ints(&[4, 3_600_000_000, 0]).bytes(&[1]).group(data()));
    let messages = warnings(&read(&file(vec![curve, mesh, line()], vec![])).unwrap());
    assert!(messages[0].ends_with("a count is larger than the data"), "{messages:?}");
    assert!(messages[1].ends_with("far more than the file's size"), "{messages:?}");
}

#[test]
fn blocks_that_never_end_are_cut_off() {
    let nest = |levels: u32, width: usize| {
        let level = |k| (0..width).map(|_| instance(k + 1)).collect();
        (0..levels).map(level).chain([vec![line()]]).collect()
    };
    for (blocks, count, reason) in [
        (vec![vec![line(), instance(1)], vec![instance(0)]], 2, "a block holds itself"),
        (nest(40, 10), 1, "more than 1000000 instances"),
        (nest(5000, 1), 1, "blocks nest too deeply"),
        (vec![], 1, "its block is missing"),
    ] {
        let loaded = read(&file(vec![instance(0), line()], blocks)).unwrap();
        assert_eq!(loaded.scene.instances.len(), count);
        assert!(warnings(&loaded)[0].ends_with(reason), "{:?}", loaded.warnings);
    }
}

#[test]
fn rhino_1_is_refused_by_name() {
    let error = read(b"3D Geometry File Format        1\x01\0\0\0").unwrap_err();
    assert!(error.message().contains("Rhino 1"), "{error}");
}
