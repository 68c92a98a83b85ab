use super::*;

const PART: &str = "1\n1 1\n0 0 0\n0 1 0\n1 0 0\n1 1 1\n";
const SCENE: &str = "version = 1 # typed\n[file.part]\npath = 'parts/saddle.bpt'\n[[instance]]\nof = 'part'\nrepeat = { count = 3, translate = [2, 0, 0] }\n";

fn given(all: &[(&str, &[u8])]) -> Files {
    let mut files = Files::default();
    all.iter().for_each(|(name, bytes)| files.add(Path::new(name), bytes.to_vec()).unwrap());
    files
}

fn open(files: &mut Files) -> Document {
    Files::open(files, &|_, _| {}).unwrap().0
}

#[test]
fn a_linked_file_is_drawn_only_through_its_link_even_without_its_folder() {
    let mut files = given(&[
        ("saddle.bpt", PART.as_bytes()),
        ("row.toml", SCENE.as_bytes()),
        ("notes.txt", b"hello"),
    ]);
    let document = open(&mut files);
    assert_eq!((&*document.name, document.patches.patch_count()), ("row.toml", 3));
    assert_eq!(files.save(&document.scene).unwrap().bytes, SCENE.as_bytes());
}

#[test]
fn an_archive_brings_its_folders_and_a_broken_model_in_it_is_a_warning() {
    let mut inner = Memory::default();
    inner.insert("kit/row.toml", SCENE);
    inner.insert("kit/parts/saddle.bpt", PART);
    inner.insert("other/saddle.bpt", PART);
    inner.insert("other/cut.bpt", "1\n3 3\n0 0");
    let document = open(&mut given(&[("kit.zip", &inner.zip().unwrap())]));
    assert_eq!((&*document.name, document.patches.patch_count()), ("kit.zip", 4));
    assert!(matches!(&document.warnings[..], [only] if only.contains("cut.bpt")));
}

#[test]
fn a_downloaded_model_fetches_each_link_once() {
    let (mut files, asked) =
        (given(&[("row.toml", SCENE.as_bytes())]), Arc::new(Mutex::new(Vec::new())));
    let log = asked.clone();
    files.fetch_with(Box::new(move |path| {
        log.lock().unwrap().push(path.to_owned());
        Ok(PART.into())
    }));
    let document = open(&mut files);
    files.save(&document.scene).unwrap();
    assert_eq!(document.patches.patch_count(), 3);
    assert_eq!(*asked.lock().unwrap(), [Path::new("parts/saddle.bpt")]);
}

#[test]
fn a_lone_bad_file_is_an_error_with_its_place() {
    let error = Files::open(&mut given(&[("row.toml", SCENE.as_bytes())]), &|_, _| {}).unwrap_err();
    assert!(error.to_string().starts_with("row.toml:3:8"), "{error}");
}
