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

#[test]
fn parts_are_measured_and_exploded() {
    let folder = Folder::new();
    folder.write("pins.step", include_str!("../assembly.step"));
    folder.write("can.step", include_str!("../can.step"));
    let measure = |arguments: &str| -> Value {
        serde_json::from_str(&folder.run(&format!("measure {arguments} --json"))).unwrap()
    };
    let is = |value: &Value, wanted: f64| {
        (value.as_f64().unwrap() - wanted).abs() < 1e-5 * wanted.max(1.0)
    };
    let can = measure("can.step --at 0,0,3 --at=0,-2,1");
    assert!(
        is(&can["volume"], std::f64::consts::TAU)
            && is(&can["angle"], 90.0)
            && is(&can["distance"], 0.0)
    );
    assert!(can["faces"][1]["kind"] == "cylinder" && is(&can["faces"][1]["radius"], 1.0));
    assert!(folder.run("measure can.step --at 0,2,1").contains("diameter      2 mm"));
    assert_eq!(measure("dome.bpt")["volume"], Value::Null);

    let span = |report: &Value| {
        report["box"]["max"][0].as_f64().unwrap() - report["box"]["min"][0].as_f64().unwrap()
    };
    let [together, apart] = ["pins.step", "pins.step --explode 1"].map(measure);
    assert!(
        is(&apart["area"], together["area"].as_f64().unwrap())
            && span(&apart) > span(&together) + 1.0
    );
}
