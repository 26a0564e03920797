//! Which block each material becomes.

use std::collections::{BTreeMap, BTreeSet};

use map_format::{BlockState, Iso, Material, Materials, Word};

use super::{known, luanti, old, stand_in::stand_in};
use crate::{ExportWarning, color::color_of};

/// The number of voxels of each kind.
pub(super) struct Census {
    iso: Iso,
    counts: Vec<u64>,
}

/// Kind 0 is air. Then come two for each material id: as a solid and as a liquid.
fn kind(word: Word, iso: Iso) -> usize {
    match word.density() >= iso.level() {
        true => 1 + 2 * usize::from(word.material().id()) + usize::from(word.is_liquid(iso)),
        false => 0,
    }
}

impl Census {
    pub(super) fn new(iso: Iso) -> Self {
        Self { iso, counts: vec![0; 3 + 2 * usize::from(Material::MAX.id())] }
    }

    pub(super) fn add(&mut self, word: Word, count: u64) {
        self.counts[kind(word, self.iso)] += count;
    }
}

pub(super) struct Palette {
    iso: Iso,
    /// The index of each block.
    pub(super) blocks: BTreeMap<String, u32>,
    /// The index of each kind of voxel.
    indices: Vec<u32>,
    /// The length of all voxels' indices, as varints.
    pub(super) bytes: u64,
    pub(super) warnings: Vec<ExportWarning>,
}

impl Palette {
    pub(super) fn new(census: &Census, materials: &Materials) -> Self {
        let mut blocks = BTreeMap::from([("minecraft:air".to_owned(), 0)]);
        let (mut indices, mut bytes) = (vec![0; census.counts.len()], census.counts[0]);
        let mut doubts = Doubts::default();
        for (kind, &count) in census.counts.iter().enumerate().skip(1).filter(|row| *row.1 > 0) {
            let (id, is_liquid) = (Material::from_bits((kind as u32 - 1) / 2), kind % 2 == 0);
            let name = materials.get(id).map_or("", |row| row.name());
            let block = block(name, color_of(materials, id), is_liquid, &mut doubts);
            let next = blocks.len() as u32;
            indices[kind] = *blocks.entry(block).or_insert(next);
            bytes += count * u64::from(indices[kind].max(1).ilog2() / 7 + 1);
        }
        let Doubts { unknown, replaced } = doubts;
        let warnings = [
            (!unknown.is_empty()).then(|| ExportWarning::UnknownBlocks(Vec::from_iter(unknown))),
            (!replaced.is_empty()).then(|| ExportWarning::ReplacedBlocks(Vec::from_iter(replaced))),
        ];
        let warnings = warnings.into_iter().flatten().collect();
        Self { iso: census.iso, blocks, indices, bytes, warnings }
    }

    #[inline]
    pub(super) fn index(&self, word: Word) -> u32 {
        self.indices[kind(word, self.iso)]
    }
}

#[derive(Default)]
struct Doubts {
    unknown: BTreeSet<String>,
    replaced: BTreeSet<(String, String)>,
}

/// WorldEdit pastes air for a block that the game lacks, and also for one with a state that it lacks.
fn block(name: &str, color: [u8; 3], is_liquid: bool, doubts: &mut Doubts) -> String {
    let state = BlockState::of_material(name);
    match state.name().split_once(':') {
        // `id:7` is the name of a material that is known only by its id.
        None | Some(("id", _)) => return stand_in(name, color, is_liquid).to_owned(),
        Some(("minecraft", _)) => {
            let today = old::updated(&state);
            if let Some((valid, lost)) = known::valid_part(&today) {
                let pair = |lost: BlockState| (lost.to_string(), valid.name().to_owned());
                doubts.replaced.extend(lost.map(pair));
                return valid.to_string();
            }
        }
        Some((_, node)) if luanti::is_node(&state) => {
            let like = luanti::like(node).filter(|_| !is_liquid);
            let like = like.unwrap_or_else(|| stand_in(node, color, is_liquid).to_owned());
            doubts.replaced.insert((state.name().to_owned(), like.clone()));
            return like;
        }
        Some(_) => {}
    }
    doubts.unknown.insert(state.name().to_owned());
    name.to_owned()
}
