//! Hits, warnings and triangles name the same nodes, faces and edges.

use std::collections::{BTreeMap, BTreeSet};

use patchlight::glam::{DAffine3, DVec3};
use patchlight::patches::WarningKind;
use patchlight::scene::{Geometry, Instance};
use patchlight::{Document, FaceId, NodeId, Scene, Warning};

use crate::{CAN, PINS};

#[test]
fn a_ray_at_a_triangle_hits_its_node_and_its_face() {
    let pins = Document::from_bytes("pins.step", PINS).unwrap();
    let (mesh, mut seen) = (pins.mesh(0.01).unwrap(), BTreeSet::new());
    for triangle in mesh.triangles() {
        let [a, b, c] = triangle.corners;
        let normal = (b - a).cross(c - a).normalize();
        let hit = pins.pick((a + b + c) / 3.0 + 0.02 * normal, -normal).unwrap();
        assert_eq!((hit.node, hit.face), (triangle.node, triangle.face));
        seen.insert((hit.node, hit.face));
    }
    assert_eq!(seen.len(), 4 * 3);
}

#[test]
fn triangles_and_hits_agree_on_edges() {
    let can = Document::from_bytes("can.step", CAN).unwrap();
    let mut rims = BTreeMap::new();
    for triangle in can.mesh(1e-4).unwrap().triangles() {
        for (k, edge) in triangle.edges.into_iter().enumerate() {
            let [from, to] = [k, (k + 1) % 3].map(|k| triangle.corners[k]);
            edge.into_iter()
                .for_each(|edge| rims.entry(edge).or_insert((from.z, 0.0)).1 += from.distance(to));
        }
    }
    // Each rim is followed by the faces on both its sides. The seam is no edge.
    assert_eq!(rims.len(), 2);
    assert!(rims.values().all(|(_, length)| (length / std::f64::consts::TAU - 2.0).abs() < 1e-3));

    let hit = can.pick(DVec3::new(0.0, 0.9, 5.0), DVec3::NEG_Z).unwrap();
    let (edge, point) = can.patches().edge_near(&hit, 0.2).unwrap();
    assert!((rims[&edge].0 - 2.0).abs() < 1e-6 && point.distance(DVec3::new(0.0, 1.0, 2.0)) < 1e-2);
    assert_eq!(can.patches().edge_near(&hit, 0.05), None);
}

#[test]
fn ids_outlast_what_is_left_out() {
    let mut scene = Scene::clone(Document::from_bytes("can.step", CAN).unwrap().scene());
    scene.instances.insert(0, Instance::new(0, DAffine3::ZERO));
    let Geometry::Brep(brep) = &mut scene.shapes[0].objects[0].geometry else { panic!() };
    let mut endless = brep.faces[0].clone();
    endless.loops = vec![patchlight::scene::brep::Loop::Edges(vec![(99, false)])];
    brep.faces.push(endless);

    let can = Document::from_scene(scene);
    let hit = can.pick(DVec3::Z * 5.0, DVec3::NEG_Z).unwrap();
    assert_eq!((hit.node, hit.instance), (NodeId::Instance(1), 0));
    let about = |warning| match warning {
        Warning::Geometry(warning) => (warning.kind(), warning.node(), warning.face()),
        other => panic!("{other}"),
    };
    let face = (WarningKind::Trimming, None, Some(FaceId::new(0, 0, 3)));
    let node = (WarningKind::Degenerate, Some(NodeId::Instance(0)), None);
    assert_eq!(can.warnings().map(about).collect::<Vec<_>>(), [face, node]);
}
