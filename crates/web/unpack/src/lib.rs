//! A small module that unpacks the large one.
//!
//! Plain hosts send files as they are, and the only compression that every browser can undo by
//! itself is gzip, which leaves the viewer almost half as large again as LZMA does.
#![cfg(target_family = "wasm")]

use std::io::Read;

use lzma_rust2::LzmaReader;
use wasm_bindgen::prelude::*;

/// Far more than the dictionary that the site is packed with.
const MEMORY_KIB: u32 = 1 << 17;

/// The contents of an `.lzma` file, unless it is none.
#[wasm_bindgen]
pub fn unpack(packed: &[u8]) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    LzmaReader::new_mem_limit(packed, MEMORY_KIB, None).ok()?.read_to_end(&mut bytes).ok()?;
    Some(bytes)
}
