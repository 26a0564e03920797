//! What the far look costs, in release 2's showcase.

use std::process::Command;

use voxstamp::{
    GridBox, Lod, Pipeline, Region,
    chunk_hash::ChunkSize,
    stream::{Streamer, View},
};

use crate::{
    Result,
    measure::{Target, median_round, millis, peak_memory, pool, row, seconds},
    streaming,
    worlds::countryside,
};

pub(crate) fn levels() -> Result {
    let one = pool(1)?;
    let time = |level: u32, far: bool| {
        let area = GridBox::new([0, -64, 0], [512 << level, 256, 512 << level])?;
        seconds(
            &one,
            &mut Pipeline::new(&countryside()?).with_far(far),
            Region::new(area, Lod::new(level)?)?,
        )
    };
    for (level, most) in [(3, 3.0), (5, 8.0)] {
        let [far, fine] = median_round([&mut || time(level, true), &mut || time(0, false)])?;
        let name = format!("512² columns of the far look at level {level}, against level 0");
        row(&name, &millis(far, fine), far / fine, Target::AtMost(most));
        let exact = time(level, false)?;
        row("the same, exact", &millis(exact, fine), exact / fine, Target::None);
    }
    Ok(())
}

/// The seconds to fill the view of `1km`, which is exact, or of `8km`.
pub(crate) fn fill(reach: &str) -> Result<f64> {
    let view = match reach {
        "1km" => streaming::view(),
        _ => View::new([128, 1, 128])
            .with_chunk_size(ChunkSize::new(64)?)
            .with_full_detail(1)
            .with_far(true),
    };
    Ok(streaming::settle(&mut Streamer::new(&countryside()?, view)?, [0, 20, 0])?
        .wall
        .as_secs_f64())
}

pub(crate) fn horizon() -> Result {
    let [far, near] = median_round([&mut || fill("8km"), &mut || fill("1km")])?;
    row(
        "filling a view of 8 km, against one of 1 km",
        &millis(far, near),
        far / near,
        // The target counts from the slower kilometre of commit d781ab2.
        Target::None,
    );
    let peak = |reach| {
        peak_memory(Command::new(std::env::current_exe()?).args([streaming::FILL_ONLY, reach]))
    };
    if let (Some(far), Some(near)) = (peak("8km")?, peak("1km")?) {
        row(
            "its peak memory",
            &format!("{far:.0} MiB against {near:.0} MiB"),
            far / near,
            Target::AtMost(4.0),
        );
    }
    Ok(())
}
