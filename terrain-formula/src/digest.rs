//! Tells two terrains apart, for saves and for comparing worlds.

use map_format::{Hash, Material, Materials};

use crate::{
    formula::{Input, Op, Probe, Program},
    land::Land,
};

/// A digest of all that decides a terrain's voxels and biomes. Spacing, comments, unused fields and the ids of
/// materials do not change it. It hashes `Debug` text, so it holds only within one release.
pub(crate) fn digest(land: &Land, biomes: &[String], materials: &Materials) -> Hash {
    let name = |id: Material| materials.get(id).map(|row| row.name());
    let covers =
        land.covers.iter().map(|cover| cover.0.iter().map(|&(end, id)| (end, name(id))).collect());
    let covers: Vec<Vec<_>> = covers.collect();
    let rivers = land.rivers.as_ref().map(|rivers| rivers.settings());
    let hash = with(Hash::new(0), (land.sea, land.iso, name(land.rock), biomes, covers, rivers));
    let programs =
        [&land.height, &land.surface].into_iter().chain(land.hollow.as_ref().map(|h| &h.program));
    programs.fold(hash, |hash, program| with_program(hash, land, program))
}

fn with(hash: Hash, value: impl std::fmt::Debug) -> Hash {
    hash.with_name(&format!("{value:?}"))
}

/// An operation refers to its source by an index, which an unused image can move. So the source stands in.
fn with_program(hash: Hash, land: &Land, program: &Program) -> Hash {
    let sources = &land.sources;
    program.ops.iter().fold(with(hash, &program.outputs), |hash, op| match *op {
        Op::Input(Input::Noise3(index)) => with(hash, &sources.noises3[index]),
        Op::Probe(Probe::Noise(index), by) => with(hash, (&sources.noises[index], by)),
        Op::Probe(probe @ (Probe::Image(index) | Probe::Outside(index)), by) => {
            let image = &sources.images[index];
            let placed =
                (image.at, image.last(), image.scale, matches!(probe, Probe::Image(_)), by);
            let hash = with(hash, (placed, image.low, image.span, image.flip, image.smooth));
            with(hash, image.pixel_digest())
        }
        other => with(hash, other),
    })
}
