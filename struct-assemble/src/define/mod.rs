//! What a user says: pieces, pools and the whole. Nothing here is checked until an
//! [`Assembler`](crate::Assembler) is made.

mod amend;
mod assembly;
mod connector;
mod door_lock;
mod effects;
mod piece;
mod pool;
mod processor;

pub use self::{
    amend::Amendment,
    assembly::{Alias, Assembly, Joints},
    connector::Connector,
    door_lock::DoorLock,
    effects::{Falloff, MarkerChange},
    piece::{Part, Piece},
    pool::{Member, Pool},
    processor::{BlockRule, Blocks, Processor},
};
pub(crate) use self::{assembly::Binding, piece::Site};
