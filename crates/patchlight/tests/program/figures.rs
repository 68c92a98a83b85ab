//! Pictures for other programs: clear backgrounds, several planes, and thumbnails.

use std::fs::File;
use std::io::BufReader;

use crate::Folder;

/// The width of a picture with an alpha channel, and the share of it that is covered.
fn cover(folder: &Folder, name: &str) -> (u32, f64) {
    let mut reader = png::Decoder::new(BufReader::new(File::open(folder.path(name)).unwrap()))
        .read_info()
        .unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let info = reader.next_frame(&mut bytes).unwrap();
    assert_eq!((info.color_type, bytes[3]), (png::ColorType::Rgba, 0));
    let sum: f64 = bytes.as_chunks::<4>().0.iter().map(|pixel| f64::from(pixel[3]) / 255.0).sum();
    (info.width, sum / f64::from(info.width * info.height))
}

#[test]
fn each_plane_cuts_its_share_from_a_transparent_picture() {
    let folder = Folder::new();
    let render = "render dome.bpt -o a.png --view top --ortho --size 200x200 --background none";
    let [whole, quarter] = ["", "--clip x,0 --clip y,0"].map(|planes| {
        folder.run(&format!("{render} {planes}"));
        cover(&folder, "a.png").1
    });
    assert!(whole > 0.5 && (quarter / whole - 0.25).abs() < 0.02, "{whole} {quarter}");
    assert!(
        folder.fail(2, &format!("{render} {}", "--clip x,0 ".repeat(4))).contains("three times")
    );
}

#[cfg(target_os = "linux")]
#[test]
fn the_installed_thumbnailer_draws() {
    use std::path::Path;
    use std::process::Command;

    let (folder, program) = (Folder::new(), Path::new(env!("CARGO_BIN_EXE_patchlight")));
    let path =
        format!("{}:{}", program.parent().unwrap().display(), std::env::var("PATH").unwrap());
    let install = |flags: &[&str]| {
        let mut script =
            Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../../scripts/install-desktop"));
        assert!(
            script
                .args(flags)
                .arg(folder.path("share"))
                .env("PATH", &path)
                .status()
                .unwrap()
                .success()
        );
    };
    install(&[]);
    let entry = folder.path("share/thumbnailers/patchlight.thumbnailer");
    let text = std::fs::read_to_string(&entry).unwrap();
    let line = text.lines().find_map(|line| line.strip_prefix("Exec=")).unwrap();
    let arguments = line.strip_prefix(&format!("\"{}\"", program.display())).unwrap();
    folder.run(&arguments.replace("%i", "dome.bpt").replace("%o", "thumb").replace("%s", "96"));
    let (width, share) = cover(&folder, "thumb");
    assert!(width == 96 && share > 0.15, "{width} {share}");
    install(&["--remove"]);
    assert!(!entry.exists());
}
