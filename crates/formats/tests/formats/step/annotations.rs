//! Dimensions and notes, as lines and triangles.

use glam::DVec3;
use patchlight_scene::Geometry;

use crate::clean;

const CAN: &str = include_str!("../../../../../fuzz/seeds/step/can.step");

const ANNOTATIONS: &str = "#900=COORDINATES_LIST('',3,((0.,0.,0.),(4.,0.,0.),(4.,1.,0.)));
#901=TESSELLATED_CURVE_SET('',#900,((1,2,3)));
#902=COMPLEX_TRIANGULATED_SURFACE_SET('',#900,3,((0.,0.,1.)),(),(),((1,2,3)));
#903=CARTESIAN_POINT('',(0.,0.,7.));#904=AXIS2_PLACEMENT_3D('',#903,$,$);
#905=(GEOMETRIC_REPRESENTATION_ITEM()REPOSITIONED_TESSELLATED_ITEM(#904)REPRESENTATION_ITEM('')
TESSELLATED_GEOMETRIC_SET((#901,#902))TESSELLATED_ITEM());
#906=TESSELLATED_ANNOTATION_OCCURRENCE('Size.1',(),#905);#907=DRAUGHTING_CALLOUT('',(#906));
#908=ANNOTATION_PLANE('',(),#904,(#907));
#910=POLYLINE('',(#903,#7));#911=GEOMETRIC_CURVE_SET('',(#910));
#912=ANNOTATION_CURVE_OCCURRENCE('Datum A',(),#911);
#913=TEXT_LITERAL('','deburr',#904,'',.RIGHT.,$);#914=ANNOTATION_TEXT_OCCURRENCE('',(),#913);
#915=CAMERA_MODEL_D3('Top',#904,$);#916=DRAUGHTING_MODEL('',(#915,#908),$);
";

fn annotated(entities: &str) -> String {
    let end = CAN.rfind("ENDSEC").unwrap();
    [&CAN[..end], entities, &CAN[end..]].concat()
}

#[test]
fn annotations_are_hidden_instances_and_views_list_their_own() {
    let loaded = clean("a.step", &annotated(ANNOTATIONS));
    let scene = &loaded.scene;
    let found: Vec<_> = scene.instances[1..]
        .iter()
        .map(|i| (&*scene.shapes[i.shape].name, i.hidden && i.is_annotation))
        .collect();
    assert_eq!(found, [("Size.1", true), ("Datum A", true)]);
    for object in &scene.shapes[scene.instances[1].shape].objects {
        assert!(
            matches!(&object.geometry, Geometry::Mesh(m) if m.positions()[2] == DVec3::new(4.0, 1.0, 7.0))
        );
    }
    assert_eq!((&*scene.views[0].name, &scene.views[0].annotations[..]), ("Top", &[1][..]));
    assert_eq!(loaded.notes[0].message(), "not shown: annotations (1)");
}

#[test]
fn a_faulty_annotation_is_named_and_the_rest_is_read() {
    for (good, bad) in [
        ("((1,2,3)));\n#902", "((1,2,9)));\n#902"),
        ("((#901,#902))", "((#905))"),
        ("(),#905)", "(),#999)"),
    ] {
        let loaded = crate::read("a.step", &annotated(&ANNOTATIONS.replace(good, bad))).unwrap();
        assert!(loaded.warnings[0].message().starts_with("annotation #906 is left out"), "{bad}");
        assert_eq!(loaded.scene.instances.len(), 2);
    }
}
