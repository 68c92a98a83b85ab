//! The manual's examples and links.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{DOME, Folder};

const COMMANDS: [&str; 7] = ["measure", "render", "mesh", "info", "bench", "convert", "section"];
const TETRAHEDRON: &str =
    "v -3 -3 -3\nv 3 3 -3\nv 3 -3 3\nv -3 3 3\nf 1 2 3\nf 1 3 4\nf 1 4 2\nf 2 4 3\n";

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = docs.filter(|path| path.is_file()).chain([root().join("README.md")]);
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
}

/// The fenced blocks in a language, of which there must be some.
fn blocks(language: &str) -> Vec<String> {
    let of_page = |(_, text): (_, String)| {
        let fenced =
            text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
        fenced
            .filter(|block| block.0 == language)
            .map(|block| block.1.to_owned())
            .collect::<Vec<_>>()
    };
    let found: Vec<_> = pages().flat_map(of_page).collect();
    assert!(!found.is_empty(), "no {language} in the manual");
    found
}

fn assert_succeeds(folder: &Folder, arguments: &str) {
    let done = folder.command(arguments).output().unwrap();
    assert!(done.status.success(), "{arguments}: {}", String::from_utf8_lossy(&done.stderr));
}

#[test]
fn commands_run() {
    let text = blocks("sh").concat();
    let lines = text.lines().filter_map(|line| line.split('#').next()?.strip_prefix("patchlight "));
    let commands: Vec<_> =
        lines.filter(|line| COMMANDS.iter().any(|name| line.starts_with(name))).collect();
    assert!(commands.len() >= COMMANDS.len());
    for arguments in commands {
        // A file of the repository is itself, and any other input has a stand-in.
        let (folder, input) = (Folder::new(), arguments.split_whitespace().nth(1).unwrap());
        fs::create_dir_all(folder.path(input).parent().unwrap()).unwrap();
        match input {
            _ if input.contains('/') => {
                folder.write(input, &fs::read_to_string(root().join(input)).unwrap());
            }
            "wave.toml" => {
                let scene = blocks("toml").into_iter().find(|block| block.contains("[curve.wave]"));
                folder.write(input, &scene.unwrap());
            }
            _ => folder.write(input, if input.ends_with(".obj") { TETRAHEDRON } else { DOME }),
        }
        assert_succeeds(&folder, arguments);
    }
}

#[test]
fn scenes_open_without_warnings() {
    let folder = Folder::new();
    for scene in blocks("toml") {
        let version = if scene.starts_with("version") { "" } else { "version = 1\n" };
        folder.write("example.toml", &[version, &scene].concat());
        assert_succeeds(&folder, "info example.toml --strict");
    }
}

#[test]
fn the_tutorial_quotes_its_files_and_they_are_what_it_says() {
    let page = fs::read_to_string(root().join("docs/tutorial.md")).unwrap();
    let json = |command: &str, name: &str| -> serde_json::Value {
        let (folder, file) = (Folder::new(), format!("{name}.toml"));
        let text = fs::read_to_string(root().join("docs/tutorial").join(&file)).unwrap();
        assert!(page.contains(&format!("```toml\n{text}```")), "{file}");
        folder.write(&file, &text);
        let done = folder.command(&format!("{command} {file} --json --strict")).output().unwrap();
        serde_json::from_slice(&done.stdout).unwrap()
    };
    assert_eq!(json("info", "curve")["curves"], 2);
    assert!(json("info", "kinked")["joints"]["g0"].as_u64().unwrap() > 0);
    assert_eq!(json("info", "vase")["joints"]["g0"], 0);
    assert!(json("measure", "vase")["volume"].as_f64().unwrap() > 0.0);
}

#[test]
fn rust_is_quoted_from_the_example() {
    let folders =
        ["render", "viewer"].map(|name| root().join("crates").join(name).join("examples"));
    let examples = folders
        .into_iter()
        .filter_map(|folder| fs::read_dir(folder).ok())
        .flatten()
        .map(|entry| entry.unwrap().path());
    let sources = examples.chain([root().join("crates/patchlight/src/lib.rs")]);
    let example: String = sources.filter_map(|path| fs::read_to_string(path).ok()).collect();
    for line in blocks("rust").concat().lines() {
        assert!(example.contains(line), "{line}");
    }
}

#[test]
fn links_lead_somewhere() {
    for (path, text) in pages() {
        for link in text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let target = path.with_file_name(link);
            assert!(link.is_empty() || link.contains("://") || target.exists(), "{path:?}: {link}");
        }
    }
}
