//! A streamer with many viewers.

use crate::Result;

pub(crate) fn rows() -> Result {
    Ok(())
}
