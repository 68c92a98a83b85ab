//! Files that are sound, but easily misread.

use std::f64::consts::PI;

use super::*;

#[test]
fn a_lone_arc_whose_ends_nearly_meet_is_a_circle() {
    for end in ["1.5,1.0000003", "1.5,0.9999997", "1.5000002,1.000002"] {
        let hole = format!("hole: 100,0,1,1,1.5,1,{end}\nsquare: SQUARE");
        let face = "rim: 142,0,@square,0,@hole,2\n144,@square,0,1,0,@rim";
        assert_area(&load(&format!("{hole}\n{face}")), 4.0 - 0.25 * PI);
    }
}

#[test]
fn trims_go_by_the_angle_of_arcs() {
    let arcs = "low: 100,0,0,0,1,0,-1,0\nhigh: 100,1,0,0,1,0,-1,0\nback: 110,-1,0,0,-1,-1,0";
    for (surface, length) in [("118,@low,@high,0,1", PI), ("122,@bend,1,0,1", PI + 1.0)] {
        for share in [0.1, 0.3, 0.6] {
            let trim = format!("trim: 106,1,5,0,0,0,{share},0,{share},1,0,1,0,0 form=11");
            let face = "rim: 142,0,@surface,@trim,0,1\n144,@surface,1,0,@rim";
            let text =
                format!("{arcs}\nbend: 102,2,@low,@back\nsurface: {surface}\n{trim}\n{face}");
            assert_area(&load(&text), share * length);
        }
    }
}

#[test]
fn assemblies_of_solids_nest_and_may_be_blanked() {
    let text = "up: 124,1,0,0,0,0,1,0,0,0,0,1,5\n\
                middle: 116,0,0,0\nball: 196,@middle,1 status=1000000\n\
                one: 430,@ball matrix=@up\npair: 184,2,@ball,@one,0,@up\n\
                184,1,@pair,@up\n430,@pair status=1000000";
    let scene = load(text).scene;
    let placed: Vec<_> =
        scene.instances.iter().map(|i| (i.transform.translation.z, i.hidden)).collect();
    assert_eq!(placed, [(5.0, false), (15.0, false), (0.0, true), (10.0, true)]);
    let cycle = crate::read("a.igs", &file("SQUARE\nown: 184,1,@own,0")).unwrap();
    assert!(crate::warnings(&cycle)[0].contains("cycle"), "{:?}", cycle.warnings);
}

#[test]
fn decimal_commas_are_named_whatever_the_header_says() {
    for entities in
        ["110,0,5,0,25,1,5,2,5,0,5,3,5", "110,0.,0.,0.,1,5,2,5,0.", "126,1,1,0,0,1,0,0,000,0,000"]
    {
        assert!(crate::error("a.igs", &file(entities)).contains("decimal commas"), "{entities}");
    }
}

#[test]
fn what_is_passed_over_is_counted() {
    let loaded = load("SQUARE\n116,0,0,0\n116,1,0,0\n212,0\n110,0,0,0,9,9,9");
    let note = "not shown: annotations (1), curves beside surfaces (1), points (2)";
    assert_eq!(loaded.notes[0].message(), note);
}
