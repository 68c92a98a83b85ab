// Carries depths between an application's depth buffer and ours, sample by sample. `Depths` is a depth
// texture with one sample or several.
//
// Both have the same near plane, and are affine in the same quantity: one over the distance in
// perspective, and the distance in a parallel view. So each is an affine function of the other.

// Whether the application's near plane is at 1, as ours is.
override IS_REVERSED: bool;

// Imported depths move away by 8 to 16 steps of f32, which is more than the two conversions round by.
// On their way back they then fail the depth test, and the application's own stay as they were.
const RETREAT = 1.0 - 0x1p-20f;

// In x, our depth at the application's far plane.
@group(0) @binding(0) var<uniform> far: vec4f;
@group(0) @binding(1) var depths: Depths;

// One triangle that covers the picture.
@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(4.0 * vec2f(vec2u(index & 1u, index >> 1u)) - 1.0, 0.0, 1.0);
}

// Between the application's depth, and one that runs from 0 at its far plane to 1 at its near plane.
fn flipped(depth: f32) -> f32 {
    return select(1.0 - depth, depth, IS_REVERSED);
}

@fragment
fn import_fragment(@builtin(position) at: vec4f, @builtin(sample_index) sample: u32) -> @builtin(frag_depth) f32 {
    let theirs = textureLoad(depths, vec2u(at.xy), i32(sample));
    return saturate(RETREAT * (far.x + flipped(theirs) * (1.0 - far.x)));
}

@fragment
fn export_fragment(@builtin(position) at: vec4f, @builtin(sample_index) sample: u32) -> @builtin(frag_depth) f32 {
    let ours = textureLoad(depths, vec2u(at.xy), i32(sample));
    if ours <= max(far.x, 0.0) {
        discard;
    }
    return flipped(saturate((ours - far.x) / (1.0 - far.x)));
}
