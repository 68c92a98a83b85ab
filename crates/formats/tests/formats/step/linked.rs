//! Assemblies whose parts are in other files.

use std::fs;

use super::*;

/// An assembly with the part that each of `names` holds, each 3 further along x.
fn assembly(names: &[&str]) -> String {
    let top = shape("top", &[at(0.0)]);
    let mut roots = vec![product("top", &top)];
    for (name, k) in names.iter().zip(1..) {
        let (part, stub) = (format!("part {k}"), shape(&format!("stub {k}"), &[at(0.0)]));
        let document = format!("<DOCUMENT_FILE('{name}','',$,<DOCUMENT_TYPE('')>,'',$)>");
        roots.extend([
            product(&part, &stub),
            occurrence("", [&part, "top"], [&stub, &top], 3.0 * f64::from(k)),
            format!("<APPLIED_DOCUMENT_REFERENCE({document},'',({}))>", definition(&part)),
        ]);
    }
    file(&roots)
}

/// Loads `model/top.stp` from a folder of these files.
fn load(files: &[(&str, String)]) -> Loaded {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir_all(folder.path().join("model/sub")).unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    patchlight_formats::load(&folder.path().join("model/top.stp")).unwrap()
}

#[test]
fn each_file_is_read_once_and_placed_by_every_level() {
    let loaded = load(&[
        ("model/top.stp", assembly(&["sub/pair.stp", "CAN.STP", r"D:\\work\\can.stp", "can.igs"])),
        ("model/sub/pair.stp", assembly(&["../can.stp", "../can.stp"])),
        ("model/can.stp", part(&[can()])),
        ("model/can.igs", crate::iges::file(crate::iges::CAN)),
    ]);
    assert_eq!(loaded.warnings, []);
    let places: Vec<_> = loaded.scene.instances.iter().map(|i| i.transform.translation.x).collect();
    assert_eq!(places, [6.0, 9.0, 6.0, 9.0, 12.0]);
    assert_eq!((loaded.scene.shapes.len(), loaded.files.len()), (2, 4));
}

#[test]
fn what_is_not_followed_is_named() {
    let names = ["can.stp", "../outside.stp", "https://example.org/a.stp", "top.stp", "notes.txt"];
    let loaded = load(&[
        ("model/top.stp", assembly(&names)),
        ("model/can.stp", part(&[can()])),
        ("model/notes.txt", "v 0 0 0".into()),
        ("outside.stp", part(&[can()])),
    ]);
    let reasons = ["outside the folder", "is a URL", "including itself", "neither STEP nor IGES"];
    let warnings = crate::warnings(&loaded);
    assert_eq!((loaded.scene.instances.len(), warnings.len()), (1, 4), "{warnings:?}");
    assert!(warnings.iter().zip(reasons).all(|(w, reason)| w.contains(reason)), "{warnings:?}");
}

#[test]
fn files_that_double_each_other_meet_the_limit() {
    let level = |k: u32| assembly(&[&format!("{}.stp", k + 1)[..]; 2]);
    let names: Vec<_> = (1..=25).map(|k| format!("model/{k}.stp")).collect();
    let mut files: Vec<_> = names.iter().zip(1..).map(|(name, k)| (&name[..], level(k))).collect();
    files.extend([
        ("model/top.stp", assembly(&["1.stp", "26.stp"])),
        ("model/26.stp", part(&[can()])),
    ]);
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("model")).unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let read = patchlight_formats::load(&folder.path().join("model/top.stp"));
    let message =
        read.map_or_else(|error| error.to_string(), |loaded| crate::warnings(&loaded).concat());
    assert!(message.contains("more than 1000000 instances"), "{message}");
}
