//! Pictures for talks: line drawings, labels, bold curves and turntables.

use std::fs::{self, File};
use std::io::BufReader;

use crate::Folder;

pub(crate) const ARCH: &str = "version = 1\n[curve.arch]\nkind = 'bezier'\npoints = [[-2, 0, 0], [-1, 2, 0], [1, 2, 0], [2, 0, 0]]\n";

fn with_arch() -> Folder {
    let folder = Folder::new();
    folder.write("arch.toml", ARCH);
    folder
}

#[test]
fn an_svg_takes_no_adapter_and_says_what_it_leaves_out() {
    let folder = with_arch();
    let draw = |arguments: &str| {
        let done = folder
            .command(&format!("render {arguments} -o a.svg"))
            .env("WGPU_BACKEND", "none")
            .output()
            .unwrap();
        assert!(done.status.success());
        (fs::read_to_string(folder.path("a.svg")).unwrap(), String::from_utf8(done.stderr).unwrap())
    };
    let (svg, notes) =
        draw("arch.toml --view top --labels names --construction 0.4 --basis --comb");
    assert!(
        [">P₀<", ">P₃<", ">t = 0.4<", ">N₁<"].iter().all(|label| svg.contains(label)),
        "{notes}"
    );
    assert!(svg.matches(" M").count() > 90, "the comb's teeth");
    let (_, notes) = draw("dome.bpt --mode zebra");
    assert!(notes.contains("as lines") && notes.contains("the mode's colours"), "{notes}");
    assert!(folder.fail(2, "render dome.bpt -o a.svg --turntable 8").contains(".gif"));
    assert!(folder.fail(2, "render dome.bpt -o a.svg --construction nan").contains("parameter"));
}

#[test]
fn curves_are_dark_on_white_smooth_and_grow_with_the_picture() {
    let folder = with_arch();
    for (width, height, stroke) in [(1280, 720, 3.8), (2560, 1440, 7.6)] {
        folder.run(&format!("render arch.toml -o a.png --eye 0,0,2 --target 0,0,0 --up y --fov 90 --ortho --background ffffff --size {width}x{height}"));
        let (image, unit) = (folder.picture("a.png"), height as f64 / 4.0);
        assert!(image.pixels.iter().any(|pixel| pixel[1] < 60));
        // The ink in each column near the top is centred on the curve.
        for column in (width / 2 - 60..width / 2 + 60).step_by(3) {
            let ink = |row: usize| f64::from(255 - image.pixels[row * width + column][1]) / 211.0;
            let total: f64 = (0..height).map(ink).sum();
            let middle = (0..height).map(|row| ink(row) * (row as f64 + 0.5)).sum::<f64>() / total;
            let x = (column as f64 + 0.5 - width as f64 / 2.0) / unit;
            // With s = t - 1/2, the arch is x = 4.5 s - 2 s³ and y = 1.5 - 6 s².
            let s = (0..9).fold(0.0_f64, |s, _| (x + 2.0 * s.powi(3)) / 4.5);
            assert!((middle - (0.5 + 6.0 * s * s) * unit).abs() < 0.25, "{column}: {middle}");
            assert!((total / stroke - 1.0).abs() < 0.15, "{column}: {total}");
        }
    }
}

#[test]
fn labels_are_painted_on_a_picture() {
    let folder = with_arch();
    let [plain, labelled] = ["", "--labels blossoms"].map(|flags| {
        folder.run(&format!("render arch.toml -o a.png --eye 0,1,8 --target 0,1,0 --up y --size 400x300 --nets {flags}"));
        folder.picture("a.png").pixels.iter().filter(|pixel| pixel.iter().all(|&byte| byte > 170)).count()
    });
    assert!(labelled > plain + 100, "{plain} {labelled}");
}

#[test]
fn a_turntable_goes_once_round_as_png_or_gif() {
    let folder = Folder::new();
    let render = "render dome.bpt --size 96x64 --mode normals --clip x,0.5 --target 0,0,0";
    folder.run(&format!("{render} --eye 0,-4,3 --turntable 4 -o turn.png"));
    let mut reader =
        png::Decoder::new(BufReader::new(File::open(folder.path("turn.png")).unwrap()))
            .read_info()
            .unwrap();
    assert_eq!(
        reader.info().animation_control.map(|control| (control.num_frames, control.num_plays)),
        Some((4, 0))
    );
    for eye in ["0,-4,3", "-4,0,3", "0,4,3", "4,0,3"] {
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut bytes).unwrap();
        let frame = crate::Image {
            size: [96, 64],
            pixels: bytes.chunks(4).map(|p| [p[0], p[1], p[2]]).collect(),
        };
        folder.run(&format!("{render} --eye {eye} -o still.png"));
        assert!(frame.difference(&folder.picture("still.png")) < 0.005, "{eye}");
    }

    // A fitted model stays clear of the picture's rim from every side.
    folder.run("render dome.bpt --size 64x64 --turntable 8 --background none -o turn.gif");
    let mut decoder =
        gif::DecodeOptions::new().read_info(File::open(folder.path("turn.gif")).unwrap()).unwrap();
    let mut covers = Vec::new();
    while let Some(frame) = decoder.read_next_frame().unwrap() {
        let cover: Vec<_> =
            frame.buffer.iter().map(|&index| Some(index) != frame.transparent).collect();
        assert!(cover.chunks(64).all(|row| !row[0] && !row[63]) && cover.contains(&true));
        covers.push(cover);
    }
    assert!(covers.len() == 8 && covers[0] != covers[1]);
}
