//! The WGSL functions that differ from one terrain to the next.

use crate::{
    formula::{Input, Op, Probe, Program},
    land::Land,
    noise::Kind,
};

/// The first parameter of each noise.
#[derive(Default)]
pub(super) struct Rows {
    pub(super) noises: Vec<usize>,
    pub(super) noises3: Vec<usize>,
}

pub(super) fn functions(land: &Land, rows: &Rows) -> String {
    let body = |program: &Program| -> String {
        let line = |(id, &op)| format!("    let v{id} = {};\n", expression(land, rows, op));
        program.ops.iter().enumerate().map(line).collect()
    };
    let (height, surface) = (&land.height, &land.surface);
    let carried = &surface.outputs[1..];
    let fields: String =
        (0..carried.len()).map(|nth| format!("    carried{nth}: i32,\n")).collect();
    let values: String = carried.iter().map(|id| format!(", v{id}")).collect();
    let hollow = land.hollow.as_ref().map_or("    return -LAND_MARGIN;\n".into(), |hollow| {
        format!("{}    return v{};\n", body(&hollow.program), hollow.program.outputs[0])
    });
    let layers =
        land.sources.noises3.iter().zip(&rows.noises3).enumerate().map(|(nth, (noise, row))| {
            let (count, grid) = (noise.octaves.len(), noise.grid);
            format!(
                "\nvar<private> land_layers{nth}: LandLayers;

fn land_noise{nth}(at: vec3<i32>) -> i32 {{
    land_layers{nth} = land_layers(land_layers{nth}, {row}u, {count}u, {grid}u, at);
    return land_between(land_layers{nth}.values, {grid}u, at.y);
}}\n"
            )
        });
    let (mut covers, mut soils) = (String::new(), String::new());
    for (biome, cover) in land.covers.iter().enumerate() {
        for (depth, material) in cover.0.iter().rev() {
            covers += &format!(
                "    found = select(found, {}u, biome == {biome}u && depth < {depth});\n",
                material.id()
            );
        }
        soils += &format!("    found = select(found, {}, biome == {biome}u);\n", cover.depth());
    }
    format!(
        "
struct LandSurface {{
    biome: u32,
{fields}}}

fn land_height(at: vec2<i32>) -> i32 {{
{}    return v{};
}}

fn land_surface(at: vec2<i32>, height: i32, slope: i32, river: i32) -> LandSurface {{
{}    return LandSurface(u32(v{}){values});
}}

fn land_hollow(surface: LandSurface, at: vec3<i32>, y: i32, depth: i32) -> i32 {{
{hollow}}}

fn land_cover(biome: u32, depth: i32) -> u32 {{
    var found = terrain_params[1].x;
{covers}    return found;
}}

fn land_soil(biome: u32) -> i32 {{
    var found = 0;
{soils}    return found;
}}
{}",
        body(height),
        height.outputs[0],
        body(surface),
        surface.outputs[0],
        layers.collect::<String>(),
    )
}

/// The twin of `Op::value`.
fn expression(land: &Land, rows: &Rows, op: Op) -> String {
    match op {
        Op::Constant(value) => format!("i32({value})"),
        Op::Input(Input::Height) => "height".into(),
        Op::Input(Input::Slope) => "slope".into(),
        Op::Input(Input::River) => "river".into(),
        Op::Input(Input::Y) => "y".into(),
        Op::Input(Input::Depth) => "depth".into(),
        Op::Input(Input::Noise3(nth)) => format!("land_noise{nth}(at)"),
        Op::Input(Input::Carried(nth)) => format!("surface.carried{nth}"),
        Op::Probe(read, by) => probe(
            land,
            rows,
            read,
            &by.map_or("vec2(0)".into(), |[x, z]| format!("vec2(v{x}, v{z})")),
        ),
        Op::Add(a, b) => format!("v{a} + v{b}"),
        Op::Sub(a, b) => format!("v{a} - v{b}"),
        Op::Mul(a, b) => format!("land_mul(v{a}, v{b})"),
        Op::Div(a, b) => format!("land_div(v{a}, v{b})"),
        Op::Min(a, b) => format!("min(v{a}, v{b})"),
        Op::Max(a, b) => format!("max(v{a}, v{b})"),
        Op::Abs(a) => format!("abs(v{a})"),
        Op::Floor(a) => format!("v{a} & -LAND_ONE"),
        Op::Ease(a) => format!("land_ease(v{a})"),
        Op::Scale(a, factor) => format!("land_scale(v{a}, {}u, {}u)", factor.times, factor.shift),
        Op::Gap(a, power) => format!("land_gap(v{a}, {}u, {}u)", power.max(0), (-power).max(0)),
        Op::Select(test, yes, no) => format!("select(v{no}, v{yes}, v{test} > 0)"),
    }
}

fn probe(land: &Land, rows: &Rows, probe: Probe, by: &str) -> String {
    let image = |index: usize| {
        let (images, image) = (&land.sources.images, &land.sources.images[index]);
        let first: usize = images[..index].iter().map(|image| image.pixels.values().len()).sum();
        let ([x, z], [right, bottom]) = (image.at, image.last());
        let (scale, low, span, smooth) = (image.scale, image.low, image.span, image.smooth);
        format!(
            "LandImage(vec2({x}, {z}), vec2({right}, {bottom}), {scale}, {low}, {span}, {first}u, {smooth})"
        )
    };
    match probe {
        Probe::Noise(index) => {
            let noise = &land.sources.noises[index];
            let arguments = format!("{}u, {}u, at, {by}", rows.noises[index], noise.octaves.len());
            let share = Kind::share(noise.octaves.len());
            match noise.kind {
                Kind::Plain => format!("land_plain({arguments})"),
                Kind::Ridged => format!("land_mul(land_ridged({arguments}), {share})"),
                Kind::Cells => format!("land_mul(land_cells({arguments}), {share})"),
                Kind::Eroded => format!("land_eroded({arguments})"),
            }
        }
        Probe::Image(index) => format!("land_image({}, at, {by})", image(index)),
        Probe::Outside(index) => format!("land_outside({}, at, {by})", image(index)),
        Probe::Distance([x, z]) => {
            format!("land_distance(land_offset(at, {by}, vec2({x}, {z}), LAND_FAR))")
        }
    }
}
