#![doc = include_str!("../README.md")]

mod assembler;
mod compile;
mod define;
mod error;
pub mod generate;
mod grow;
mod layout;

pub use assembler::Assembler;
pub use define::{
    Alias, Assembly, BlockRule, Blocks, Connector, Joints, Member, Part, Piece, Pool, Processor,
};
#[doc(hidden)]
pub use define::{Falloff, MarkerChange};
pub use error::{Absence, AssembleError, Failure, Flaw, Subject};
pub use layout::{PieceLayout, PlacedPiece};
