//! What the far look costs.



use voxstamp::{GridBox, Lod, Pipeline, Region, World};

use crate::{
    Result,
    measure::{Target, median_round, millis, pool, row, seconds},
};

/// `load` gives release 2's showcase with an empty cache.
pub(crate) fn rows(load: &dyn Fn() -> Result<World>) -> Result {
    let one = pool(1)?;
    let time = |level: u32, far: bool| {
        let area = GridBox::new([0, -64, 0], [512 << level, 256, 512 << level])?;
        seconds(&one, &mut Pipeline::new(&load()?).with_far(far), Region::new(area, Lod::new(level)?)?)
    };
    for (level, most) in [(3, 3.0), (5, 8.0)] {
        let [far, fine, exact] =
            median_round([&mut || time(level, true), &mut || time(0, false), &mut || time(level, false)])?;
        let name = format!("512² columns of the far look at level {level}, against level 0");
        row(&name, &millis(far, fine), far / fine, Target::AtMost(most));
        row("the same, exact", &millis(exact, fine), exact / fine, Target::None);
    }

    Ok(())
}
