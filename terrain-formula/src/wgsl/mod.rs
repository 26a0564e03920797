//! Writes a terrain's WGSL. Each operation of its programs becomes one line, and the rest lies in `shaders`.
//!
//! Seeds stay out of the source, so that worlds which differ only in theirs share their kernels.

mod data;
mod emit;

use std::sync::Arc;

use map_format::gpu::Declarations;
use terrain_field::WgslTerrain;

use crate::{
    FormulaError, Problem, column,
    error::key,
    fixed,
    formula::{self, Input, Op, Probe, Program},
    land::Land,
    noise::{self, Kind, Octave},
    rivers::{self, Segment},
    tuned::Tuned,
};

/// The parameter that holds the valleys' reach. The octave of their shores follows it, and then all others.
const VALLEYS: u32 = 2;

/// Mesa's software drivers end an invocation's loops at 65,535 passes in all. One that fills a stack takes a
/// column and 256 voxels. One that shapes the ground takes two columns, 138 voxels and its pads.
const MAX_HEIGHT_PASSES: usize = 1000;
const MAX_SURFACE_PASSES: usize = 2000;
const MAX_VOXEL_PASSES: usize = 180;
/// More segments than meet in one plot.
const VALLEY_PASSES: usize = 400;

pub(crate) fn terrain(land: &Arc<Land>, tuned: Tuned) -> WgslTerrain {
    let (search, spared) = land.hollow.as_ref().map_or((0, i32::MAX), |h| (h.search, h.spared));
    let plane = |Octave { steps, seed, bits, turn }: &Octave| {
        [*steps, [*seed, *bits, turn[0].cast_unsigned(), turn[1].cast_unsigned()]]
    };
    let mut params = vec![
        [land.sea, land.iso, spared, search].map(i32::cast_unsigned),
        [land.rock.id().into(), land.water.id().into(), 0, 0],
    ];
    if let Some(valleys) = land.rivers.as_ref().map(|rivers| &rivers.valleys) {
        params.push([valleys.reach, valleys.inverse, 0, 0].map(i32::cast_unsigned));
        params.extend(plane(&valleys.shores.octaves[0]));
    }
    let mut rows = emit::Rows::default();
    for noise in &land.sources.noises {
        rows.noises.push(params.len());
        params.extend(noise.octaves.iter().flat_map(plane));
    }
    for noise in &land.sources.noises3 {
        rows.noises3.push(params.len());
        params.extend(
            noise
                .octaves
                .iter()
                .flat_map(|o| [o.rows[0], o.rows[1], o.rows[2], [o.seed, o.bits, 0, 0]]),
        );
    }

    let source = [
        declarations().as_str(),
        include_str!("../../shaders/fixed.wgsl"),
        include_str!("../../shaders/noise.wgsl"),
        include_str!("../../shaders/image.wgsl"),
        match land.rivers {
            Some(_) => include_str!("../../shaders/valley.wgsl"),
            None => include_str!("../../shaders/no_valley.wgsl"),
        },
        include_str!("../../shaders/column.wgsl"),
        &emit::functions(land, &rows),
    ]
    .concat();
    let [height, surface, voxel] = all_passes(land);
    let valley = if land.rivers.is_some() { VALLEY_PASSES } else { 0 };
    let query = 5 * (1 + height + valley) + surface + voxel + (1 + voxel) * search as usize;
    (WgslTerrain::new(source).with_params(params).with_profile().with_waterside())
        .with_data(Arc::new(data::Data(land.clone(), tuned)), land.rivers.is_some())
        .with_passes(query as u32)
}

fn declarations() -> String {
    let [first, second] = noise::PRIMES;
    let constants = (Declarations::default().constant("LAND_ONE", fixed::ONE))
        .constant("LAND_FAR", fixed::FAR)
        .constant("LAND_MARGIN", formula::EDGE)
        .constant("LAND_EDGE", noise::EDGE)
        .constant("LAND_MAX_SLOPE", column::MAX_SLOPE)
        .constant("LAND_BEYOND", column::BEYOND)
        .constant("LAND_NO_RIVER", crate::column::NO_RIVER)
        .constant("LAND_PLOT_BITS", rivers::PLOT_BITS)
        .constant("LAND_SEGMENT_WORDS", Segment::WORDS as u32)
        .constant("LAND_ROW_VALLEYS", VALLEYS);
    constants.finish() + &format!("const LAND_PRIMES = vec2({first}u, {second}u);\n")
}

/// Refuses a terrain whose kernels could be cut short. It does so on every backend, so that any world that
/// loads also runs on a GPU.
pub(crate) fn check_cost(land: &Land) -> Result<(), FormulaError> {
    let limits = [
        ("height", MAX_HEIGHT_PASSES),
        ("biomes", MAX_SURFACE_PASSES),
        ("hollow", MAX_VOXEL_PASSES),
    ];
    let cure = "use fewer octaves, and divide by constants where you can";
    all_passes(land).into_iter().zip(limits).try_for_each(|(passes, (name, limit))| {
        Problem::within(passes, limit, "units of cost", cure)
            .map_err(|problem| problem.at(&key(&[name])))
    })
}

/// The most passes of loops for a height, for the rest of a column, and for a voxel.
fn all_passes(land: &Land) -> [usize; 3] {
    let of = |program: &Program| program.ops.iter().map(|&op| passes(land, op)).sum();
    [
        of(&land.height),
        of(&land.surface),
        land.hollow.as_ref().map_or(0, |hollow| of(&hollow.program)),
    ]
}

/// Leaving a loop counts as a pass too.
fn passes(land: &Land, op: Op) -> usize {
    const DIVISION: usize = 17;
    const ROOT: usize = 25;
    match op {
        Op::Div(..) => DIVISION,
        Op::Input(Input::Noise3(index)) => 1 + 8 * land.sources.noises3[index].octaves.len(),
        Op::Probe(Probe::Image(_), _) => 5,
        Op::Probe(Probe::Outside(_) | Probe::Distance(_), _) => ROOT,
        Op::Probe(Probe::Noise(index), _) => {
            let noise = &land.sources.noises[index];
            let octave = match noise.kind {
                Kind::Plain | Kind::Ridged => 1,
                Kind::Cells => 11 + ROOT,
                Kind::Eroded => 5 + 2 * DIVISION,
            };
            1 + octave * noise.octaves.len()
        }
        _ => 0,
    }
}
