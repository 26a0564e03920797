//! Features: what the game's code builds at a jigsaw, such as a tree.

use map_format::Materials;
use struct_assemble::{BlockRule, Blocks, Connector, Part, Piece, Processor};
use struct_model::{Facing, ModelError, Stamp, Structure};

use crate::{id::Id, template::FIRST_FREE_LAYER};

/// The connector by which a feature stands on its jigsaw.
pub(crate) fn foot() -> Connector {
    Connector::new("minecraft:bottom").with_top(Facing::South)
}

/// A marker of the feature's name, which takes its place unless the caller gives a structure.
pub(crate) fn marker(name: &Id) -> Stamp {
    let mut point = Stamp::builder();
    point.marker(name.as_str(), [0; 3], Facing::Up).anchor([0, FIRST_FREE_LAYER, 0]);
    point.build().expect("one marker is within every limit")
}

/// A structure of the caller's as a feature. Its anchor takes the feature's voxel, and has its marker.
///
/// As in the game, it claims only that voxel, and grows around whatever is there already.
pub(crate) fn piece(name: &Id, structure: &Structure) -> Result<Piece, ModelError> {
    let marked = |stamp: &Stamp| {
        let mut builder = stamp.to_builder();
        builder.marker(name.as_str(), stamp.anchor(), Facing::Up).build()
    };
    let stamps = structure.variants().iter().map(marked).collect::<Result<Vec<_>, _>>()?;
    let in_the_open = BlockRule::keep(Blocks::ANY).with_existing(Blocks::named(["air", "water"]));
    let rules = Processor::new(Materials::new(), [in_the_open, BlockRule::skip(Blocks::ANY)]);
    let part = Part::new(structure.clone().with_variants(stamps)).with_processor(rules);
    let piece = Piece::from_part(name.as_str(), part).with_connector([0; 3], Facing::Down, foot());
    Ok(piece.with_overhang())
}
