//! The shader module: the renderer's row pass as it is, and its rivals after it.

use patchlight_shaders::Pass;

use super::workload::{PATCH_STRIDE, Workload};

pub(super) fn source(work: &Workload) -> String {
    let Workload { kind, grid, vertices_per_patch, vertex_count, placement_at, .. } = work;
    let constants = format!(
        "const GRID = {grid}u;
        const TRIANGULAR = {};
        const VERTICES_PER_PATCH = {vertices_per_patch}u;
        const PATCH_STRIDE = {PATCH_STRIDE}u;
        const VERTEX_COUNT = {vertex_count}u;
        const PLACEMENT_AT = {placement_at}u;\n",
        kind.triangular
    );
    let rivals = include_str!("rivals.wgsl");
    Pass::Rows(kind.class()).source() + &constants + &evaluate(kind.degree) + rivals
}

/// WGSL for a point and both tangents. It reads each control point once, and has no loop or
/// indexed array, so its speed does not depend on what a driver unrolls.
fn evaluate(degree: usize) -> String {
    let mut body = basis("u", degree) + &basis("v", degree);
    body += "var s: array<Point, 3>;\n";
    for i in 0..=degree {
        body += "{\n";
        for j in 0..=degree {
            body += &format!("let p{j} = to_point(floats(at + {}u));\n", i * (degree + 1) + j);
        }
        let sum = |weight: &str| {
            (0..=degree).map(|j| format!("p{j} * {weight}{j}")).collect::<Vec<_>>().join(" + ")
        };
        body += &format!("let row = {};\ns[0] += row * bu{i};\ns[1] += row * du{i};\n", sum("bv"));
        body += &format!("s[2] += ({}) * bu{i};\n}}\n", sum("dv"));
    }
    format!("fn evaluate(at: u32, u: f32, v: f32) -> array<Point, 3> {{\n{body}return s;\n}}\n")
}

/// Declares the Bernstein polynomials `b{t}{i}`, and their derivatives over the degree, `d{t}{i}`.
fn basis(t: &str, degree: usize) -> String {
    let (mut text, mut binomial) = (String::new(), 1);
    for i in 0..degree {
        let rising = format!(" * {t}").repeat(i);
        let falling = format!(" * (1.0 - {t})").repeat(degree - 1 - i);
        text += &format!("let lower_{t}{i} = (1.0{rising}) * (1.0{falling}) * {binomial}.0;\n");
        binomial = binomial * (degree - 1 - i) / (i + 1);
    }
    let lower = |i: Option<usize>| {
        i.filter(|&i| i < degree).map_or("0.0".to_owned(), |i| format!("lower_{t}{i}"))
    };
    for i in 0..=degree {
        let (before, here) = (lower(i.checked_sub(1)), lower(Some(i)));
        text += &format!("let d{t}{i} = {before} - {here};\n");
        text += &format!("let b{t}{i} = {here} + {t} * d{t}{i};\n");
    }
    text
}
