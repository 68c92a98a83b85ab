//! `--only` and `--hide`, and the tree in `info`.

use serde_json::Value;

use crate::Folder;

#[test]
fn every_command_takes_the_chosen_parts() {
    let folder = Folder::new();
    folder.write("pins.step", include_str!("../assembly.step"));
    let info = |arguments: &str| -> Value {
        serde_json::from_str(&folder.run(&format!("info {arguments} --json"))).unwrap()
    };
    let pair = &info("pins.step")["tree"][0]["children"][1];
    assert_eq!([&pair["name"], &pair["part"], &pair["children"][0]["name"]], ["b", "pair", "near"]);

    let choice = "pins.step --only b --hide near --strict";
    let chosen = info(choice);
    assert_eq!(chosen["instances"], 1);
    folder.run(&format!("convert {choice} -o one.toml"));
    assert_eq!(
        [&info("one.toml")["box"], &info("one.toml")["tree"]],
        [&chosen["box"], &chosen["tree"]]
    );
    folder.run(&format!("mesh {choice} -o one.obj"));
    assert_eq!(info("one.obj")["objects"], 1);
    assert!(
        folder
            .fail(1, "section pins.step --only c --normal z --every 1 -o a.svg")
            .contains("\"c\"")
    );
}
