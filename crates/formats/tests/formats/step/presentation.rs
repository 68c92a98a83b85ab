//! What is shown, in what colour, and what is told of the rest.

use std::io::Write;
use std::path::Path;

use glam::Vec3;

use super::*;
use crate::cases::materials;

/// What a styled item says of a surface in a named colour.
fn usage(color: &str) -> String {
    let fill = format!("<FILL_AREA_STYLE_COLOUR('',<DRAUGHTING_PRE_DEFINED_COLOUR('{color}')>)>");
    let side = format!(
        "<SURFACE_SIDE_STYLE('',(<SURFACE_STYLE_FILL_AREA(<FILL_AREA_STYLE('',({fill}))>)>))>"
    );
    format!("(<PRESENTATION_STYLE_ASSIGNMENT((<SURFACE_STYLE_USAGE(.BOTH.,{side})>))>)")
}

fn styled(item: &str, color: &str) -> String {
    format!("<STYLED_ITEM('',{},{item})>", usage(color))
}

fn link(name: &str, child: &str, parent: &str) -> String {
    let [child, parent] = [child, parent].map(definition);
    format!("<NEXT_ASSEMBLY_USAGE_OCCURRENCE('','{name}','',{parent},{child},$)>")
}

#[test]
fn one_occurrence_deep_in_an_assembly_has_its_own_style() {
    let (pin, pair, top) = (shape("", &[can()]), shape("pair", &[]), shape("top", &[]));
    let only = |color, path: [String; 2]| {
        let (usage, base, path) = (usage(color), styled(&can(), "red"), path.join(","));
        format!("<CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',{usage},{},{base},({path}))>", can())
    };
    let hidden = only("green", [link("b", "pair", "top"), link("near", "pin", "pair")]);
    let text = file(&[
        product("pin", &pin),
        product("pair", &pair),
        product("top", &top),
        occurrence("near", ["pin", "pair"], [&pin, &pair], 3.0),
        occurrence("far", ["pin", "pair"], [&pin, &pair], 6.0),
        occurrence("a", ["pair", "top"], [&pair, &top], 10.0),
        occurrence("b", ["pair", "top"], [&pair, &top], 20.0),
        only("blue", [link("a", "pair", "top"), link("far", "pin", "pair")]),
        format!("<INVISIBILITY(({hidden}))>"),
    ]);
    let scene = clean("a.step", &text).scene;
    let colors: Vec<_> = materials(&scene).iter().map(|m| m.unwrap().color.round()).collect();
    assert_eq!(colors, [Vec3::X, Vec3::Z, Vec3::Y, Vec3::X]);
    assert_eq!(scene.instances.iter().position(|instance| instance.hidden), Some(2));
}

#[test]
fn layers_and_faces_can_be_hidden_but_not_everything() {
    let (lid, long) = (&can_faces(2.0)[2], solid(&can_faces(5.0)));
    let layer = format!("<PRESENTATION_LAYER_ASSIGNMENT('','',({long}))>");
    let hide = |items: &[String], hidden: &str| {
        file(&[product("part", &shape("", items)), format!("<INVISIBILITY(({hidden}))>")])
    };
    let shown_area = |text: &str| crate::cases::meshed(&clean("a.step", text).scene, 1e-5).area();
    assert!((shown_area(&hide(&[can(), long.clone()], &layer)) - CAN_AREA).abs() < 0.01);
    assert!((shown_area(&hide(&[can()], &styled(lid, "red"))) - 5.0 * PI).abs() < 0.01);
    let all = crate::read("a.step", &hide(&[long], &layer)).unwrap();
    assert_eq!(crate::warnings(&all), ["a.step: the file hides everything, so all is shown"]);
}

#[test]
fn what_is_passed_over_is_counted() {
    let sketch = format!(
        "<GEOMETRIC_CURVE_SET('',({},{},{}))>",
        circle(&at(1.0), 2.0),
        circle(&at(2.0), 2.0),
        point([1.0; 3])
    );
    let items = [can(), sketch, plane(7.0), point([2.0; 3])];
    let text = file(&[
        product("part", &shape("", &items)),
        "<ANNOTATION_TEXT_OCCURRENCE('',(),<TEXT_LITERAL('','M6',$,'',.RIGHT.,$)>)>".into(),
    ]);
    assert_eq!(
        clean("a.step", &text).notes[0].message(),
        "not shown: annotations (1), curves beside surfaces (2), points (2), unbounded curves and \
         surfaces (1)"
    );
}

#[test]
fn a_mesh_beside_its_exact_body_is_a_copy() {
    let mesh = |x: f64| {
        let points = format!("<COORDINATES_LIST('',3,(({x:?},0.,0.),({x:?},0.,2.),(0.,1.,1.)))>");
        format!("<TESSELLATED_SHELL('',(<TRIANGULATED_FACE('',{points},3,(),$,(),((1,2,3)))>),$)>")
    };
    let counts = [1.0, 5.0].map(|x| {
        let loaded = clean("a.step", &part(&[can(), mesh(x)]));
        (loaded.scene.shapes[0].objects.len(), loaded.notes.len())
    });
    assert_eq!(counts, [(1, 1), (2, 0)]);
}

#[test]
fn replicas_of_replicas_and_of_trimmed_surfaces() {
    let shift = |x: f64| {
        format!("<CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,$,{},$,$)>", point([x, 0.0, 0.0]))
    };
    let twice =
        format!("<SOLID_REPLICA('',<SOLID_REPLICA('',{},{})>,{})>", can(), shift(3.0), shift(4.0));
    assert_eq!(
        assert_closed(&part(&[twice]), CAN_AREA).scene.instances[0].transform.translation.x,
        7.0
    );
    let segment = format!("<COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,{})>", circle(&at(0.0), 1.0));
    let disc = format!(
        "<CURVE_BOUNDED_SURFACE('',{},(<OUTER_BOUNDARY_CURVE('',({segment}),.F.)>),.F.)>",
        plane(0.0)
    );
    let set = format!("<GEOMETRIC_SET('',(<SURFACE_REPLICA('',{disc},{})>))>", shift(5.0));
    assert!((assert_area(&part(&[set]), PI).1.bounds().center().x - 5.0).abs() < 1e-3);
}

#[test]
fn a_zip_archive_must_hold_one_step_file() {
    let zipped = |files: &[(&str, &str)]| {
        let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        for (name, text) in files {
            archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
            archive.write_all(text.as_bytes()).unwrap();
        }
        let read =
            patchlight_formats::parse(Path::new("a.stpZ"), &archive.finish().unwrap().into_inner());
        read.map(|loaded| loaded.scene.instances.len()).map_err(|error| error.to_string())
    };
    let text = part(&[can()]);
    assert_eq!(zipped(&[("read me.txt", "Hello"), ("parts/can", &text)]), Ok(1));
    assert!(
        zipped(&[("a.stp", &text), ("b.stp", &text)]).unwrap_err().contains("`a.stp` and 1 more")
    );
    assert_eq!(
        zipped(&[("read me.txt", "Hello")]).unwrap_err(),
        "a.stpZ: the file is a zip archive"
    );
    let bomb = text.clone() + &" ".repeat(40 << 20);
    assert!(zipped(&[("a.stp", &bomb)]).unwrap_err().contains("more than 50 times"));
}

#[test]
fn names_in_other_code_pages_are_read() {
    use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
    for (name, page) in [
        ("螺栓", GBK),
        ("底板 2", GBK),
        ("ブラケット", SHIFT_JIS),
        ("Крышка", WINDOWS_1251),
        ("Größe", WINDOWS_1252),
    ] {
        let text = file(&[product(name, &shape("", &[can()]))]);
        let loaded = patchlight_formats::parse(Path::new("a.stp"), &page.encode(&text).0).unwrap();
        assert_eq!(loaded.scene.instances[0].name, name);
    }
}
