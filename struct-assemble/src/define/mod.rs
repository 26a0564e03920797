//! What a user says: pieces, pools and the whole. Nothing here is checked until an
//! [`Assembler`](crate::Assembler) is made.

mod assembly;
mod connector;
mod effects;
mod piece;
mod pool;
mod processor;

pub(crate) use self::{assembly::Binding, piece::Site};
pub use self::{
    assembly::{Alias, Assembly, Joints},
    connector::Connector,
    effects::{Falloff, MarkerChange},
    piece::{Part, Piece},
    pool::{Member, Pool},
    processor::{BlockRule, Blocks, Processor},
};
