//! Syntax, structure, kinds of geometry, and faults.

use std::io::Write;
use std::path::Path;

use glam::Vec3;
use patchlight_formats::{Format, parse};
use patchlight_scene::Geometry;
use patchlight_scene::brep::Brep;

use super::*;
use crate::{error, objects, read, warnings};

fn brep(loaded: &Loaded) -> &Brep {
    let Geometry::Brep(brep) = &objects(loaded)[0].geometry else { panic!("not faces") };
    brep
}

fn mapped(shape: &str, x: f64) -> String {
    format!("<MAPPED_ITEM('',<REPRESENTATION_MAP({},{shape})>,{})>", at(1.0), frame([x, 0.0, 0.0]))
}

#[test]
fn layout_makes_no_difference() {
    let text = file(&[product(r"it''s; #1=(/* \X2\03B1\X0\", &shape("", &[can()]))]);
    let plain = clean("a", &text);
    assert_eq!(plain.format, Format::Step);
    assert_eq!(plain.scene.shapes[0].name, "it's; #1=(/* α");
    let (head, data) = text.split_at(14);
    let wrapped: String = data.replace('\n', "").chars().flat_map(|c| [c, '\n']).collect();
    for other in [
        text.to_lowercase(),
        head.to_owned() + &wrapped,
        format!("/* a */ {}", text.replace(',', " /* it's, #2= */ ,\t")),
        text.replace("#9=", "ENDSEC;\nDATA('more',('S'));\n#9 = "),
        text.replace(",1.0)", ",POSITIVE_LENGTH_MEASURE(1.E0))"),
        text.replace('#', "#7000000"),
        text.replace("it''s", "it's"),
    ] {
        assert_eq!(brep(&clean("a", &other)).edges, brep(&plain).edges);
    }
}

#[test]
fn gzip_is_unpacked_within_a_limit() {
    let packed = |text: &str| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    let mut bytes = packed(&part(&[can()]));
    assert_eq!(brep(&parse(Path::new("a.stpZ"), &bytes).unwrap()).faces.len(), 3);
    bytes.extend(packed(&format!("/*{}*/\n", " ".repeat(1 << 20))).repeat(50));
    let error = parse(Path::new("a.stpZ"), &bytes).unwrap_err();
    assert!(error.message().contains("unpacks to more than"), "{error}");
}

#[test]
fn solids_and_faces_have_colours() {
    let styled = |item: &str, color: &str| {
        format!(
            "<STYLED_ITEM('',(<PRESENTATION_STYLE_ASSIGNMENT((<SURFACE_STYLE_USAGE(.BOTH.,\
             <SURFACE_SIDE_STYLE('',(<SURFACE_STYLE_FILL_AREA(<FILL_AREA_STYLE('',(\
             <FILL_AREA_STYLE_COLOUR('',<{color}>)>))>)>))>)>))>),{item})>"
        )
    };
    let text = file(&[
        shape("", &[can()]),
        styled(&can(), "COLOUR_RGB('',0.,0.5,1.)"),
        styled(&can_faces(2.0)[2], "DRAUGHTING_PRE_DEFINED_COLOUR('red')"),
    ]);
    let loaded = clean("a.stp", &text);
    let color = |index: Option<usize>| index.map(|index| loaded.scene.materials[index].color);
    assert!(
        color(objects(&loaded)[0].material).unwrap().abs_diff_eq(Vec3::new(0., 0.214, 1.), 1e-3)
    );
    let faces: Vec<_> = brep(&loaded).faces.iter().map(|face| color(face.material)).collect();
    assert_eq!(faces, [None, None, Some(Vec3::X)]);
}

#[test]
fn shapes_are_found_with_any_structure() {
    let (pin, empty) = (shape("pin", &[can()]), shape("", &[]));
    let tie = |a: &str, b: &str| format!("<SHAPE_REPRESENTATION_RELATIONSHIP('','',{a},{b})>");
    let aid = shape("aid", &[solid(&can_faces(9.0))]);
    let aid = aid.replace("SHAPE_REPRESENTATION", "CONSTRUCTIVE_GEOMETRY_REPRESENTATION");
    for roots in [
        vec![can()],
        vec![product("a", &empty), tie(&empty, &pin), tie(&empty, &aid)],
        vec![product("a", &empty), tie(&pin, &empty)],
    ] {
        assert_closed(&file(&roots), CAN_AREA);
    }
    let row = shape("", &[mapped(&pin, 3.0), mapped(&pin, 6.0)]);
    let scene = assert_closed(&file(&[row]), 2.0 * CAN_AREA).scene;
    assert_eq!(scene.instances[1].transform.translation, DVec3::new(6.0, 0.0, -1.0));
}

#[test]
fn conics_and_composite_curves_bound_faces() {
    let disc = |edges: &[(&String, bool)]| part(&[face(&plane(0.0), true, &[bound(edges)])]);
    let (x, y) = (1_f64.cosh(), 1_f64.sinh());
    for (curve, [x, y], area) in [
        (format!("<PARABOLA('',{},1.)>", at(0.0)), [1.0, 2.0], 8.0 / 3.0),
        (format!("<HYPERBOLA('',{},1.,1.)>", at(0.0)), [x, y], x * y - 1.0),
    ] {
        let (top, bottom) = ([x, y, 0.0], [x, -y, 0.0]);
        let arc = edge([top, bottom], &curve, false);
        assert_area(&disc(&[(&arc, true), (&line(bottom, top), true)]), area);
    }
    let (left, right) = ([-1.0, 0.0, 0.0], [1.0, 0.0, 0.0]);
    let arc = format!(
        "<TRIMMED_CURVE('',{},(PARAMETER_VALUE({PI})),(PARAMETER_VALUE(0.)),.F.,.PARAMETER.)>",
        circle(&at(0.0), 1.0)
    );
    let vee = format!("<POLYLINE('',({}))>", [left, [0.0, -1.0, 0.0], right].map(point).join(","));
    let pieces = [(arc, ".F."), (vee, ".T.")]
        .map(|(curve, sense)| format!("<COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,{sense},{curve})>"));
    let outline = format!("<COMPOSITE_CURVE('',({}),.F.)>", pieces.join(","));
    assert_area(&disc(&[(&edge([right; 2], &outline, true), true)]), 0.5 * PI + 1.0);

    let set = |item: &str| part(&[format!("<GEOMETRIC_SET('',({item}))>")]);
    let bounded = format!("<CURVE_BOUNDED_SURFACE('',{},({outline}),.F.)>", plane(0.0));
    assert_area(&set(&bounded), 0.5 * PI + 1.0);
    assert!(matches!(objects(&clean("a.stp", &set(&outline)))[0].geometry, Geometry::Curve(_)));
}

#[test]
fn trimmed_and_offset_surfaces_stand_alone() {
    let axis = format!("<AXIS1_PLACEMENT('',{},$)>", point([0.0; 3]));
    let profile = format!("<POLYLINE('',({},{}))>", point([0., 1., 0.]), point([0., 1., 3.]));
    let turned = format!("<SURFACE_OF_REVOLUTION('',{profile},{axis})>");
    let wider = format!("<OFFSET_SURFACE('',{turned},1.,.F.)>");
    let piece = format!("<RECTANGULAR_TRIMMED_SURFACE('',{wider},6.,1.,0.,0.5,.T.,.T.)>");
    assert_area(&part(&[format!("<GEOMETRIC_SET('',({piece}))>")]), 3.0 * (2.0 * PI - 5.0));
}

#[test]
fn strips_and_fans_are_drawn_alone_or_beside_faces() {
    let list = "<COORDINATES_LIST('',5,((9.,9.,9.),(0.,0.,0.),(1.,0.,0.),(0.,1.,0.),(0.,0.,1.)))>";
    let face =
        format!("<COMPLEX_TRIANGULATED_FACE('',{list},4,(),$,(2,3,4,5),((1,3,2,4)),((1,2,4,3)))>");
    let mesh = format!("<TESSELLATED_SOLID('',({face}),$)>");
    assert_closed(&part(&[can(), mesh.clone()]), CAN_AREA + 1.5 + 0.75_f64.sqrt());
    assert_closed(&part(&[mesh]), 1.5 + 0.75_f64.sqrt());
}

#[test]
fn a_bad_face_costs_only_itself() {
    let text = part(&[can()]);
    for (from, to, reason) in [
        ("CYLINDRICAL", "ODD", "`ODD_SURFACE` is not a surface that can be read"),
        ("CYLINDRICAL_SURFACE('',#", "CYLINDRICAL_SURFACE('',#99", "which does not exist"),
        ("CYLINDRICAL_SURFACE(''", "CYLINDRICAL_SURFACE('", "has too few attributes"),
    ] {
        let loaded = read("a.stp", &text.replace(from, to)).unwrap();
        let number = brep(&clean("a.stp", &text)).faces[0].number;
        let [warning] = &warnings(&loaded)[..] else { panic!("{:?}", loaded.warnings) };
        let line = text.lines().position(|line| line.contains(from)).unwrap() + 1;
        assert!(warning.starts_with(&format!("a.stp:{line}:1: face #{number} is left out: #")));
        assert!(warning.ends_with(reason), "{warning}");
        assert_eq!(brep(&loaded).faces.len(), 2);
    }
    assert!(error("a.stp", &text[..200]).ends_with("the file is cut short"));
}

#[test]
fn cycles_and_explosions_end_with_a_message() {
    let says = |roots: &[String], words: &str| {
        let loaded = read("a.stp", &file(roots)).unwrap();
        assert!(warnings(&loaded).concat().contains(words), "{:?}", loaded.warnings);
    };
    let looped = "#900=OFFSET_SURFACE('',#900,1.,.F.)".to_owned();
    says(&[shape("", &[can(), face("#900", true, &[])]), looped], "cycle of references");
    let looped = format!("#900=SHAPE_REPRESENTATION('',({},{}),$)", can(), mapped("#900", 1.0));
    says(&[looped], "cycle of references");
    let mut levels = vec![format!("#900=SHAPE_REPRESENTATION('',({}),$)", can())];
    levels.extend((901..960).map(|number| {
        let [a, b] = [1.0, 2.0].map(|x| mapped(&format!("#{}", number - 1), x));
        format!("#{number}=SHAPE_REPRESENTATION('',({a},{b}),$)")
    }));
    says(&levels, "more than 1000000 instances");
}

#[test]
fn no_damaged_byte_causes_a_panic() {
    let text = part(&[can()]);
    for (index, &byte) in (0..text.len()).zip(b"'(),#9$\xe9;-=".iter().cycle()) {
        let mut bytes = text.clone().into_bytes();
        bytes[index] = byte;
        if let Err(error) = parse(Path::new("a.stp"), &bytes) {
            assert!(error.to_string().starts_with("a.stp"));
        }
    }
}
