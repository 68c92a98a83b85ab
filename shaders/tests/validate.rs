//! Every pass is valid WGSL within the capabilities that it declares.

use naga::valid::{Capabilities, ValidationFlags, Validator};
use patchlight_shaders::Pass;

#[test]
fn every_pass_validates() {
    for pass in Pass::all() {
        let source = pass.source();
        let module = naga::front::wgsl::parse_str(&source)
            .unwrap_or_else(|error| panic!("{pass:?}: {}", error.emit_to_string(&source)));
        let optional = match pass {
            Pass::Splat => Capabilities::SHADER_INT64 | Capabilities::SHADER_INT64_ATOMIC_MIN_MAX,
            _ => Capabilities::empty(),
        };
        Validator::new(ValidationFlags::all(), optional)
            .validate(&module)
            .unwrap_or_else(|error| panic!("{pass:?}: {}", error.emit_to_string(&source)));
    }
}
