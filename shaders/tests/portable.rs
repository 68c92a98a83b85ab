//! Every pass is valid WGSL within the capabilities that it declares, and translates for Direct3D 12
//! and Metal.
//!
//! The Metal test needs the feature `test-msl`, which `.ci/run` turns on.

use naga::back::pipeline_constants::process_overrides;
use naga::back::{PipelineConstants, hlsl};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Module, ShaderStage};
use patchlight_shaders::Pass;

fn validated(pass: Pass) -> (Module, ModuleInfo) {
    let source = pass.source();
    let module = naga::front::wgsl::parse_str(&source)
        .unwrap_or_else(|error| panic!("{pass:?}: {}", error.emit_to_string(&source)));
    let optional = match pass {
        Pass::Splat | Pass::Ink => {
            Capabilities::SHADER_INT64 | Capabilities::SHADER_INT64_ATOMIC_MIN_MAX
        }
        Pass::Resolve => Capabilities::SHADER_INT64,
        // This is in core WebGPU, though naga counts it as a capability.
        Pass::Depths(_) => Capabilities::MULTISAMPLED_SHADING,
        _ => Capabilities::empty(),
    };
    let info = Validator::new(ValidationFlags::all(), optional)
        .validate(&module)
        .unwrap_or_else(|error| panic!("{pass:?}: {}", error.emit_to_string(&source)));
    (module, info)
}

/// Calls `translate` on each entry point as wgpu would, with all overrides off and then all on.
fn each_entry_point(
    translate: impl Fn(Pass, &Module, &ModuleInfo, (ShaderStage, String)) -> Result<(), String>,
) {
    for pass in Pass::all() {
        let (module, info) = validated(pass);
        assert!(!module.entry_points.is_empty(), "{pass:?}");
        let values: &[f64] = if module.overrides.is_empty() { &[0.0] } else { &[0.0, 1.0] };
        for &value in values {
            let names = module.overrides.iter().filter_map(|(_, constant)| constant.name.clone());
            let constants: PipelineConstants = names.map(|name| (name, value)).collect();
            for entry in &module.entry_points {
                let (stage, name) = (entry.stage, entry.name.as_str());
                process_overrides(&module, &info, Some((stage, name)), &constants)
                    .map_err(|error| format!("{error:?}"))
                    .and_then(|(module, info)| {
                        translate(pass, &module, &info, (stage, name.into()))
                    })
                    .unwrap_or_else(|error| panic!("{pass:?}, {name}: {error}"));
            }
        }
    }
}

/// A back end reports each entry point's failure apart from its own.
fn one_entry_point<E: std::fmt::Debug>(names: &[Result<String, E>]) -> Result<(), String> {
    if matches!(names, [Ok(_)]) { Ok(()) } else { Err(format!("{names:?}")) }
}

#[test]
fn every_pass_translates_to_hlsl() {
    each_entry_point(|pass, module, info, entry| {
        let shader_model = match pass {
            Pass::Splat | Pass::Ink | Pass::Resolve => hlsl::ShaderModel::V6_6,
            _ => hlsl::ShaderModel::V5_1,
        };
        let options = hlsl::Options { shader_model, ..Default::default() };
        let pipeline = hlsl::PipelineOptions { entry_point: Some(entry) };
        let written =
            hlsl::Writer::new(String::new(), &options, &pipeline).write(module, info, None);
        one_entry_point(&written.map_err(|error| format!("{error:?}"))?.entry_point_names)
    });
}

#[test]
#[cfg(feature = "test-msl")]
fn every_pass_translates_to_msl() {
    use naga::back::msl;

    each_entry_point(|pass, module, info, entry| {
        let lang_version =
            if matches!(pass, Pass::Splat | Pass::Ink | Pass::Resolve) { (2, 4) } else { (2, 1) };
        let options = msl::Options { lang_version, ..Default::default() };
        let pipeline = msl::PipelineOptions { entry_point: Some(entry), ..Default::default() };
        let written = msl::write_string(module, info, &options, &pipeline);
        one_entry_point(&written.map_err(|error| format!("{error:?}"))?.1.entry_point_names)
    });
}
