// One invocation a segment: rasterises the borders of faces into the pixels of `splat.wgsl`.
//
// Two triangles a segment would cost a software rasteriser more than all the surfaces do. Here a
// border takes one pixel in each column or row, by a digital differential analyser. That pixel holds
// the normal of a face beside it, so that a faint border can be blended with its shade.

// The boxes of the tiles are widened once for this many pixels.
const STRETCH_PX = 16.0;

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let index = 64u * (group.y * commands.ink.x + group.x) + lane;
    if index >= commands.borders.x / 6u {
        return;
    }
    let segment = segments[index];
    let facing = facing_of(segment);
    let start = to_clip(segment.start);
    let end = to_clip(segment.end);
    // Clip at the near plane, where z = w.
    let inside = vec2f(start.w - start.z, end.w - end.z);
    let crossing = mix(start, end, inside.x / (inside.x - inside.y));
    let a = select(start, crossing, inside.x < 0.0);
    let b = select(end, crossing, inside.y < 0.0);
    let middle = 0.5 * (a + b);
    let opacity = border_opacity(segment, select(a, b, b.w < a.w));
    if !may_show(segment) || all(inside < vec2f()) || opacity < 0.04 {
        return;
    }

    // Pixel centres are at whole numbers. The major axis is x from here on.
    let scale = vec3f(0.5 * view.size_px * vec2f(1.0, -1.0), 1.0);
    let from_px = a.xyz / a.w * scale + vec3f(0.5 * view.size_px - 0.5, 0.0);
    let change = (b.xyz / b.w - a.xyz / a.w) * scale;
    let along = unit_or_zero(vec3f(change.x, -change.y, 0.0)).xy;
    let is_steep = abs(change.y) > abs(change.x);
    let origin = select(from_px, from_px.yxz, is_steep);
    let span = select(change, change.yxz, is_steep);
    let size = select(view.size_px, view.size_px.yx, is_steep);
    let slope = span.yz / span.x;
    // How far a step along the minor axis goes to the left.
    let leftward = select(-along.x, -along.y, is_steep);
    let tilts = slopes_of(segment, middle, along);

    let normal = select(segment.left, segment.right, facing.y > facing.x && (segment.right & 0x7ffu) != 0u);
    let low = (segment.left & 0xffc00000u) | (normal & 0x3fffffu & ~INK_BITS) | pack_ink(opacity);
    let marks = view.pixel_stamp | PIXEL_INKED | u32(max(facing.x, facing.y) > 0.0);
    let width = max(round(view.line_scale), 1.0);
    let first = max(ceil(min(origin.x, origin.x + span.x)), 0.0);
    let last = min(floor(max(origin.x, origin.x + span.x)), size.x - 1.0);
    for (var x = first; x <= last; x += STRETCH_PX) {
        let until = min(x + STRETCH_PX - 1.0, last);
        let ends = origin.y + slope.x * (vec2f(x, until) - origin.x);
        let box_low = vec2f(x, max(floor(min(ends.x, ends.y) - 0.5 * width), 0.0));
        let box_high = vec2f(until, min(ceil(max(ends.x, ends.y) + 0.5 * width), size.y - 1.0));
        if box_low.y > box_high.y {
            continue;
        }
        let across = tile_counts(view.size_px).x;
        touch_tiles(whole(select(box_low, box_low.yx, is_steep)), whole(select(box_high, box_high.yx, is_steep)), across);
        var pixel = vec2f(x, 0.0);
        loop {
            let axis = origin.yz + slope * (pixel.x - origin.x);
            let y = ceil(axis.x - 0.5 * width) + pixel.y;
            let left_px = (y - axis.x) * leftward;
            let beyond_px = (y - axis.x) * select(-along.y, along.x, is_steep);
            let nearer_px = 0.5 + select(tilts.y, tilts.x, left_px > 0.0) * abs(left_px) + tilts.z * beyond_px;
            let depth = saturate(axis.y + nearer_px * (axis.y * view.pixel_slope + view.parallel_depth_per_px));
            if y >= 0.0 && y < size.y {
                let at = pixel_index(select(vec2f(pixel.x, y), vec2f(y, pixel.x), is_steep), u32(view.size_px.x));
                atomicMax(&pixels[at], max((u64(marks | pack_depth(depth)) << 32u) | u64(low), 2lu));
            }
            continuing {
                pixel = select(vec2f(pixel.x + 1.0, 0.0), pixel + vec2f(0.0, 1.0), pixel.y + 1.0 < width);
                break if pixel.x > until;
            }
        }
    }
}
