//! Files as people really have them.

use std::path::Path;

use patchlight_formats::parse;
use patchlight_scene::Geometry;

use crate::{clean, error, iges, objects, read, step, warnings};

const BPT: &str = "1\n1 1\n0 0 0\n0 1.5 0\n1 0 0\n1 1 0.25\n";
const BV: &str = "group 1 lid\n4 1\n0 0 0\n0 1.5 0\n1 0 0\n1 1 0.25\n";
const OBJ: &str = "v 0 0 0\nv 0 1.5 0\nv 1 1 0.25\nf 1 2 3\n";
const SCENE: &str = "version = 1\n[surface.quad]\nkind = \"bezier\"\n\
    points = [[[0, 0, 0], [0, 1.5, 0]], [[1, 0, 0], [1, 1, 0]]]\n";

fn geometry(name: &str, bytes: &[u8]) -> Geometry {
    let loaded = parse(Path::new(name), bytes).unwrap();
    assert_eq!(loaded.warnings, []);
    objects(&loaded)[0].geometry.clone()
}

#[test]
fn every_format_reads_alike_however_it_is_saved() {
    for text in [BPT, BV, OBJ, SCENE, &iges::file(iges::CAN), &step::part(&[step::can()])] {
        let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let expected = geometry("plain", text.as_bytes());
        for bytes in [
            utf16,
            format!("\u{feff}{text}").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace('\n', "\r\n\r\n").into_bytes(),
            text.trim_end().into(),
        ] {
            assert_eq!(geometry("Théière 2.TXT", &bytes), expected);
        }
    }
}

#[test]
fn fortran_exponents_keep_their_values() {
    for text in [BPT, BV, OBJ] {
        let fortran = text.replace("1.5", "0.15D+01").replace("0.25", "2.5-001");
        assert_eq!(geometry("a", fortran.as_bytes()), geometry("a", text.as_bytes()));
    }
}

#[test]
fn decimal_commas_are_named_as_the_cause() {
    let commas = |name, text: &str| error(name, &text.replace('.', ","));
    assert_eq!(commas("a.bpt", BPT), "a.bpt:4:3: `1,5` has a decimal comma");
    assert_eq!(commas("a.bpt", &BPT.replace(' ', ";")), "a.bpt:4:3: `1,5` has a decimal comma");
    assert_eq!(commas("a.bv", BV), "a.bv:4:3: `1,5` has a decimal comma");
    assert_eq!(commas("a.obj", OBJ), "a.obj:2:5: `1,5` has a decimal comma");
    let scene = format!("{SCENE}[material.a]\nroughness = 0,5\n");
    assert_eq!(error("a.toml", &scene), "a.toml:6:13: `0,5` has a decimal comma");
    let loaded = read("a.obj", &format!("{OBJ}v 1,5e3 0 0")).unwrap();
    assert_eq!(warnings(&loaded), ["a.obj:5:3: `1,5e3` has a decimal comma"]);
}

#[test]
fn lookalike_characters_are_named_as_the_cause() {
    let step = step::part(&[step::can()]);
    for (name, text, hint) in [
        ("a.bpt", BPT.replace("0 1.5", "0\u{a0}1.5"), "U+00A0, a space"),
        ("a.bpt", BPT.replace("1.5", "\u{2212}1.5"), "U+2212, a dash"),
        ("a.bv", BV.replace("group 1", "group\u{a0}1"), "U+00A0, a space"),
        ("a.obj", OBJ.replace("v 0 1.5", "v\u{a0}0 1.5"), "U+00A0, a space"),
        ("a.obj", OBJ.replace("f 1", "\u{feff}f 1"), "U+FEFF, an invisible"),
        ("a.toml", SCENE.replace("kind =", "kind\u{a0}="), "U+00A0, a space"),
        ("a.toml", SCENE.replace("\"bezier\"", "“bezier”"), "U+201C, a curly quote"),
        ("a.step", step.replace("CARTESIAN_POINT('',(", "CARTESIAN_POINT('',(\u{a0}"), "U+00A0"),
    ] {
        let found = match read(name, &text) {
            Ok(loaded) => loaded.warnings[0].clone(),
            Err(error) => error,
        };
        assert!(found.hint().is_some_and(|found| found.contains(hint)), "{hint}: {found:?}");
    }
}

#[test]
fn commas_between_numbers_are_not_decimal() {
    let expected = geometry("a.bpt", BPT.as_bytes());
    for separator in [",", ", ", " , "] {
        assert_eq!(geometry("a.bpt", BPT.replace(' ', separator).as_bytes()), expected);
    }
    clean("a.bpt", "1 1,1 0,0,0 0,1,0 1,0,0 1,1,0 # 1,5 2,5 3,5");
}

#[test]
fn foreign_files_are_named_whatever_their_extension() {
    for (name, bytes, what) in [
        ("a.step", &b"V5_CFV2\0\0\x01"[..], "a CATIA model"),
        ("a.obj", b"Kaydara FBX Binary  \0", "an FBX scene"),
        ("a.bpt", b"\xff\xfe\0\x001\0\0\0", "UTF-32 text"),
        ("a.igs", b"<?xml version=\"1.0\"?>\n<Error/>", "XML"),
        ("a.toml", b"{\"message\": \"Not Found\"}", "JSON"),
    ] {
        let error = parse(Path::new(name), bytes).unwrap_err();
        assert_eq!(error.message(), format!("the file is {what}"));
    }
    let titled = format!("solid {}", &iges::file(iges::CAN)[6..]);
    clean("a.igs", &titled);
}
