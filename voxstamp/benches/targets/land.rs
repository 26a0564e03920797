//! Formula land against its peer.

use crate::Result;

pub(crate) fn rows() -> Result {
    Ok(())
}
