use super::{SQUARE, assert_area, faces, file, file_with};
use crate::{clean, error, read};

/// The messages about a file that holds one good face besides `entities`.
fn messages(entities: &str) -> Vec<String> {
    let loaded = read("a.igs", &file(&format!("{entities}\nSQUARE"))).unwrap();
    assert_eq!(faces(&loaded).len(), 1);
    loaded.warnings.iter().map(|warning| warning.message().to_owned()).collect()
}

#[test]
fn a_faulty_entity_is_named_with_its_reason() {
    for (entity, kind, reason) in [
        ("777,1,2", 777, "the type is not supported"),
        ("144,99,0,0,0", 144, "a pointer names entity 99, which is missing"),
        ("128,4000000000,1,1,1", 128, "a count calls for more than is there"),
        ("102,-1", 102, "parameter 1 is -1.0, not a count or an index"),
        ("110,0,0,x", 110, "parameter 3 is `x`, not a number"),
        ("SQUARE matrix=3", 128, "the transformation matrix is missing"),
        (&SQUARE.replace("1,1,0,0,0,2", "1,-1,0,0,0,2"), 128, "a weight is not positive"),
        (
            "144,@p,0,0,0 \n p: 108,0,0,1,0,0 \n",
            144,
            "in entity 3 (type 108), the boundary has no curve",
        ),
    ] {
        assert_eq!(messages(entity), [format!("entity 1 (type {kind}) is left out: {reason}")]);
    }
    assert!(messages("212,0 \n 406,1,1 form=3 \n 116,0,0,0 \n 410,1").is_empty());
}

#[test]
fn cycles_end_with_a_message() {
    for entities in [
        "a: 102,1,@a",
        "a: 140,0,0,1,1,@a",
        "m: 124,1,0,0,0,0,1,0,0,0,0,1,0 matrix=@m \n SQUARE matrix=@m",
        "a: 402,1,@b form=7 \n b: 402,1,@a form=7",
        "a: 308,0,1Ha,1,@b \n b: 408,@a",
        "a: 308,0,1Ha,1,@b \n b: 408,@a \n 408,@a",
    ] {
        let messages = messages(entities);
        assert!(matches!(&messages[..], [only] if only.contains("cycle")), "{messages:?}");
    }
}

#[test]
fn explosions_are_cut_off() {
    let level = |k: usize| format!("c{k}: 102,2,@c{0},@c{0}\n", k + 1);
    let curves = (0..50).map(level).collect::<String>() + "c50: 110,0,0,0,1,0,0";
    assert!(error("a.igs", &file(&curves)).contains("the references multiply"));

    let level = |k: usize| {
        format!("d{k}: 308,0,1Hd,2,@a{k},@b{k}\na{k}: 408,@d{0}\nb{k}: 408,@d{0}\n", k + 1)
    };
    let figures = (0..20).map(level).collect::<String>() + "d20: 308,0,1Hd,0";
    assert!(messages(&figures)[0].contains("over a million instances"));
}

#[test]
fn wrong_pointers_to_parameters_are_mended() {
    let text = file("SQUARE \n SQUARE").replace("     128       3", "     128      77");
    assert!(text.contains("77"));
    assert_eq!(faces(&clean("a.igs", &text)).len(), 2);
}

#[test]
fn a_truncated_file_keeps_what_is_whole() {
    let text = file("SQUARE \n SQUARE");
    let loaded = read("a.igs", &text[..text.len() - 2 * 81]).unwrap();
    assert!(loaded.warnings[0].message().starts_with("entity 3 (type 128) is left out"));
    assert_area(&loaded, 4.0);
    assert_eq!(error("a.igs", &text[..2 * 81]), "a.igs: the file has no IGES directory section");
}

#[test]
fn decimal_commas_are_named() {
    let line = "110,0,0,0,0,0,0,1,5,0,0,0,0";
    let message = error("a.igs", &file_with(",,,,,,,,,,,,1,0,2,2HMM,1,0,1;", line));
    assert!(message.contains("the numbers have decimal commas"), "{message}");
    clean("a.igs", &file_with(",,,,,,,,,,,,1,0,2,2HMM;", "110,0.,0.,0.,1.5,0.,0."));

    let text = file_with("1H//1H;/", "110,0,0,0,1.5,0,0").replace(',', "/").replace('.', ",");
    assert!(error("a.igs", &text).ends_with("parameter 4, `1,5`, has a decimal comma"));
}
