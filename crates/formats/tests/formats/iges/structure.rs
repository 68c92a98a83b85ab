use glam::DVec3;
use patchlight_formats::Format;

use super::{assert_area, assert_box, faces, file, file_with, load};
use crate::{clean, objects};

#[test]
fn the_content_tells_the_format_whatever_the_line_ends() {
    for end in ["\n", "\r\n", ""] {
        let loaded = clean("model", &file("SQUARE").replace('\n', end));
        assert_eq!((loaded.format, loaded.scene.up), (Format::Iges, DVec3::Z));
        assert_area(&loaded, 4.0);
    }
}

#[test]
fn lengths_become_millimetres() {
    for (units, mm) in
        [("1.,1,4HINCH", 25.4), ("1.,3,2HCM", 10.0), (",,", 25.4), ("0.5,6,1HM", 1000.0)]
    {
        let text = file_with(&format!("1H,,1H;,,,,,,,,,,,{units};"), "SQUARE");
        assert_area(&clean("a.iges", &text), 4.0 * mm * mm);
    }
}

#[test]
fn transforms_chain_outward() {
    let text = "shift: 124,1,0,0,10,0,1,0,0,0,0,1,0 matrix=@turn
        turn: 124,0,-1,0,0,1,0,0,0,0,0,1,0 \n lift: 124,1,0,0,0,0,1,0,0,0,0,1,5
        s: SQUARE matrix=@shift \n 144,@s,0,0,0 matrix=@lift";
    assert_box(&assert_area(&load(text), 4.0), [-2.0, 10.0, 5.0], [0.0, 12.0, 5.0]);
}

#[test]
fn nested_subfigures_share_one_shape() {
    let loaded = load(
        "s: SQUARE \n tile: 308,0,4Htile,1,@s \n a: 408,@tile,0,0,0 \n b: 408,@tile,3,0,0,2
        pair: 308,1,4Hpair,2,@a,@b \n turn: 124,0,-1,0,0,1,0,0,0,0,0,1,0
        408,@pair,0,0,0,1 color=3 \n 408,@pair,0,0,1,1 matrix=@turn",
    );
    assert_box(&assert_area(&loaded, 40.0), [-4.0, 0.0, 0.0], [7.0, 7.0, 1.0]);
    let scene = &loaded.scene;
    assert_eq!((scene.shapes.len(), &*scene.shapes[0].name), (1, "tile"));
    let materials: Vec<_> = scene.instances.iter().map(|instance| instance.material).collect();
    assert_eq!(materials, [Some(0), Some(0), None, None]);
}

#[test]
fn groups_are_looked_through_and_draw_nothing_twice() {
    let text = "s: SQUARE \n t: 144,@s,0,0,0 \n 402,2,@s,@t form=7 \n 402,1,@t form=1";
    assert_eq!(faces(&load(text)).len(), 1);
    assert_eq!(faces(&load("SQUARE status=00010000")).len(), 1);
}

#[test]
fn colours_and_names_reach_the_objects() {
    let loaded = load(
        "c: 314,100,50,0,6Horange \n n: 406,1,7Hbracket form=15
        SQUARE,0,1,@n color=-@c \n SQUARE color=4 label=lid \n SQUARE color=1",
    );
    let materials = &loaded.scene.materials;
    let found: Vec<_> = objects(&loaded)
        .iter()
        .map(|object| (&*object.name, object.material.map(|index| &*materials[index].name)))
        .collect();
    assert_eq!(found, [("bracket", Some("orange")), ("lid", Some("blue")), ("", None)]);
    assert!(materials[0].color.abs_diff_eq([1.0, 0.214, 0.0].into(), 1e-3));
}

#[test]
fn free_curves_do_not_swamp_faces() {
    let (inside, outside) = ("110,0,0,0,1,1,0\n", "110,0,0,0,9,9,9\n");
    let curves = |text: &[&str]| {
        let loaded = load(&text.concat());
        objects(&loaded).len() - faces(&loaded).len()
    };
    assert_eq!(curves(&[inside, outside, "110,0,0,0,1,0,0 status=01000000"]), 2);
    assert_eq!(curves(&[inside, "SQUARE"]), 1);
    assert_eq!(curves(&[outside, "SQUARE"]), 0);
    assert_eq!(curves(&[inside, inside, "SQUARE"]), 0);
}
