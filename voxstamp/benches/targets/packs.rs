//! The assembly and the chunks of published data packs, which lie in the folder that `VOXSTAMP_PACKS` names.

use std::{hint::black_box, path::PathBuf, time::Instant};

use voxstamp::{Flat, Hash, Iso, Terrain, struct_assemble::Assembler, struct_pack::Pack};

use crate::{
    Result,
    measure::{Target, cold_copy, median_round, row},
    pieces,
    worlds::Worlds,
};

/// Each pack's folder, its structure, and the most cold copies that a piece may cost.
const PACKS: [(&str, &str, f64); 2] =
    [("ganlan-village", "mcs:village_ganlan", 0.333), ("catacombs", "undergarden:catacombs", 1.0)];
const LAYOUTS: u64 = 100;

/// Without a folder of packs, it prints the row `name` with no figure.
fn open(folder: &str, name: &str) -> Result<Option<Pack>> {
    let Some(packs) = std::env::var_os("VOXSTAMP_PACKS").map(PathBuf::from) else {
        println!("| {name} | VOXSTAMP_PACKS names no folder | | | |");
        return Ok(None);
    };
    Ok(Some(Pack::open(packs.join(folder))?))
}

pub(crate) fn village(worlds: &Worlds) -> Result {
    let (folder, id, _) = PACKS[0];
    let Some(mut pack) = open(folder, &format!("{folder}: a chunk inside it"))? else {
        return Ok(());
    };
    pieces::chunks(worlds, folder, pack.structure(id)?.into_assembly())
}

pub(crate) fn assembly() -> Result {
    let terrain = Flat::builder().build()?;
    for (folder, id, most) in PACKS {
        let name = format!("{folder}: assembling a piece, against a cold copy");
        let Some(mut pack) = open(folder, &name)? else { continue };
        let structure = pack.structure(id)?;
        let assembler = Assembler::new(structure.assembly(), &terrain.materials(), Iso::DEFAULT)?;
        let mut per_piece = || {
            let (start, mut pieces) = (Instant::now(), 0);
            for (seed, turn) in (0..LAYOUTS).zip(assembler.orientations().cycle()) {
                let layout = assembler.assemble(&terrain, Hash::new(seed), [0, 1, 0].into(), turn);
                pieces += black_box(layout).map_or(0, |layout| layout.pieces().len());
            }
            Ok(start.elapsed().as_secs_f64() / pieces as f64)
        };
        let [piece, copy] = median_round([&mut per_piece, &mut cold_copy()])?;
        let figure = format!("{:.2} µs against {:.1} µs", piece * 1e6, copy * 1e6);
        row(&name, &figure, piece / copy, Target::AtMost(most));
    }
    Ok(())
}
