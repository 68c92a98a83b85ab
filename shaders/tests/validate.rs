//! Every pass is valid WGSL that needs no optional capability.

use naga::valid::{Capabilities, ValidationFlags, Validator};
use patchlight_shaders::Pass;

#[test]
fn every_pass_validates() {
    for pass in Pass::all() {
        let source = pass.source();
        let module = naga::front::wgsl::parse_str(&source)
            .unwrap_or_else(|error| panic!("{pass:?}: {}", error.emit_to_string(&source)));
        Validator::new(ValidationFlags::all(), Capabilities::empty())
            .validate(&module)
            .unwrap_or_else(|error| panic!("{pass:?}: {}", error.emit_to_string(&source)));
    }
}
