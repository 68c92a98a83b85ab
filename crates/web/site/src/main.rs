//! Makes the site: `patchlight-site WASM_FOLDER PAGE_FOLDER OUT_FOLDER`.
//!
//! wasm-bindgen's tool must have the version of its library, and as a dependency it has.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, bail};
use lzma_rust2::{LzmaOptions, LzmaWriter};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let [compiled, page, out] = &env::args_os().skip(1).map(PathBuf::from).collect::<Vec<_>>()[..]
    else {
        bail!("usage: patchlight-site WASM_FOLDER PAGE_FOLDER OUT_FOLDER");
    };
    let fresh = out.with_extension("new");
    remove(&fresh)?;
    for (module, name) in [("patchlight_web.wasm", "core"), ("patchlight_unpack.wasm", "unpack")] {
        Bindgen::new()
            .input_path(compiled.join(module))
            .out_name(name)
            .web(true)?
            .typescript(true)
            .omit_default_module_path(true)
            .remove_name_section(true)
            .remove_producers_section(true)
            .generate(&fresh)?;
        fs::remove_file(fresh.join(format!("{name}_bg.wasm.d.ts")))?;
    }
    let core = fresh.join("core_bg.wasm");
    fs::write(fresh.join("core.wasm.lzma"), packed(&fs::read(&core)?)?)?;
    fs::remove_file(core)?;

    for entry in fs::read_dir(page).with_context(|| page.display().to_string())? {
        let entry = entry?;
        fs::copy(entry.path(), fresh.join(entry.file_name()))?;
    }
    fs::create_dir(fresh.join("samples"))?;
    for sample in patchlight_scenes::ALL {
        fs::write(fresh.join("samples").join(sample.name), sample.text)?;
    }
    let names: Vec<_> = patchlight_scenes::ALL.iter().map(|sample| sample.name).collect();
    fs::write(fresh.join("samples/index.txt"), names.join("\n"))?;

    remove(out)?;
    Ok(fs::rename(fresh, out)?)
}

fn packed(code: &[u8]) -> Result<Vec<u8>> {
    // Instructions are not aligned, so a byte's position tells nothing.
    let options = LzmaOptions { pb: 0, ..LzmaOptions::with_preset(7) };
    let mut writer = LzmaWriter::new_use_header(Vec::new(), &options, Some(code.len() as u64))?;
    writer.write_all(code)?;
    Ok(writer.finish()?)
}

fn remove(folder: &Path) -> Result<()> {
    if folder.exists() {
        fs::remove_dir_all(folder).with_context(|| folder.display().to_string())?;
    }
    Ok(())
}
