//! Boxes, as requests and replies write them.

use serde::Deserialize;
use serde_json::{Value, json};
use voxstamp::{GridBox, Lod, Region};

use crate::fault::{Result, bad};

/// The most samples in one call: 512 MiB of words, where an instance has 4 GiB in all.
const MAX_SAMPLES: u128 = 1 << 27;

#[derive(Clone, Copy, Deserialize)]
pub(crate) struct Area {
    min: [i32; 3],
    size: [u32; 3],
    #[serde(default)]
    lod: u32,
}

impl Area {
    pub(crate) fn bounds(self) -> Result<GridBox> {
        Ok(GridBox::new(self.min, self.size)?)
    }

    /// Its samples, however many.
    pub(crate) fn any_region(self) -> Result<Region> {
        Ok(Region::new(self.bounds()?, Lod::new(self.lod)?)?)
    }

    /// Its samples, if they are few enough to hold with a border of one.
    pub(crate) fn region(self) -> Result<Region> {
        let region = self.any_region()?;
        let count = padded_samples(region);
        if count > MAX_SAMPLES {
            return Err(bad(format!(
                "the box has {count} samples with its border, and the limit is {MAX_SAMPLES}; \
                 ask for a smaller box or a coarser detail level"
            )));
        }
        Ok(region)
    }
}

/// The number of samples in a region with one more on every side.
pub(crate) fn padded_samples(region: Region) -> u128 {
    region.shape().to_array().map(|side| u128::from(side) + 2).iter().product()
}

pub(crate) fn bounds(bounds: GridBox) -> Value {
    json!({ "min": bounds.min().to_array(), "size": bounds.size().to_array() })
}

pub(crate) fn samples(region: Region) -> Value {
    let (first, shape) = (region.first().to_array(), region.shape().to_array());
    json!({ "first": first, "shape": shape, "lod": region.lod().level() })
}
