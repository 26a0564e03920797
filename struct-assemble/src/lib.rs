#![doc = include_str!("../README.md")]

mod assembler;
mod compile;
mod define;
mod error;
pub mod generate;
mod grade;
mod grow;
mod joint;
mod layout;

pub use assembler::Assembler;
pub use define::{
    Alias, Amendment, Assembly, BlockRule, Blocks, Connector, DoorLock, Joints, Member, Part,
    Piece, Pool, Processor,
};
#[doc(hidden)]
pub use define::{Falloff, MarkerChange};
pub use error::{Absence, AssembleError, Failure, Flaw, Subject};
#[doc(hidden)]
pub use grade::Grade;
pub use joint::{PlacedJoint, PlacedLock};
pub use layout::{PieceLayout, PlacedPiece};
