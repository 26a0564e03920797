//! The waits for a data pack as large as the largest published ones.

use std::{fs, io::Write, path::Path, process::Command, time::Instant};

use fastnbt::nbt;
use flate2::{Compression, write::GzEncoder};
use serde_json::{Value, json};
use voxstamp::{GridBox, GridPos, Hash};

use crate::{
    Result,
    measure::{Target, row},
};

const STRUCTURES: u64 = 40;
/// Of each structure. All together have about three million blocks.
const TEMPLATES: u64 = 25;
const SIZE: [i32; 3] = [16, 12, 16];

/// A room with walls of 40 block states and air inside, which grows from `pool` to the east.
fn template(seed: u64, pool: &str) -> Result<Vec<u8>> {
    let stairs = (0..40).map(|nth| {
        let (wood, facing) = (["oak", "birch", "spruce", "acacia", "jungle"][nth % 5], ["north", "east", "south", "west"][nth % 4]);
        let half = ["top", "bottom"][nth / 20];
        nbt!({ "Name": format!("minecraft:{wood}_stairs"), "Properties": { "facing": facing, "half": half } })
    });
    let jigsaw = |way| nbt!({ "Name": "minecraft:jigsaw", "Properties": { "orientation": way } });
    let others = [nbt!({ "Name": "minecraft:air" }), jigsaw("west_up"), jigsaw("east_up")];
    let door = nbt!({ "name": "t:door", "target": "t:door", "pool": pool });
    let block = |at: GridPos| {
        let (pos, is_end) = (vec![at.x, at.y, at.z], at.x % 15 == 0);
        let is_wall = is_end || at.y % 11 == 0 || at.z % 15 == 0;
        let drawn = (Hash::new(seed).with_vec(at.to_vec()).bits() % 40) as i32;
        match (is_end, at.y, at.z) {
            (true, 1, 8) => nbt!({ "pos": pos, "state": 41 + at.x / 15, "nbt": door.clone() }),
            _ => nbt!({ "pos": pos, "state": if is_wall { drawn } else { 40 } }),
        }
    };
    let blocks = Vec::from_iter(GridBox::from_corners([0; 3], SIZE).positions().map(block));
    let palette = Vec::from_iter(stairs.chain(others));
    let root = nbt!({ "size": SIZE.to_vec(), "palette": palette, "blocks": blocks });
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(&fastnbt::to_bytes(&root)?)?;
    Ok(encoder.finish()?)
}

fn write_pack(folder: &Path) -> Result {
    let write = |path: String, bytes: &[u8]| -> Result {
        let path = folder.join("data/t").join(path);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        Ok(fs::write(path, bytes)?)
    };
    for nth in 0..STRUCTURES {
        let id = format!("t:s{nth}");
        let element = |own| json!({ "element": { "location": format!("{id}/{own}"), "projection": "rigid" } });
        let pool = json!({ "elements": (0..TEMPLATES).map(element).collect::<Value>() });
        let structure = json!({ "start_pool": id, "size": 4, "terrain_adaptation": "beard_thin", "biomes": "plains" });
        let set = json!({ "structures": [{ "structure": id }], "placement": { "spacing": 60, "separation": 20 } });
        for (kind, json) in
            [("template_pool", pool), ("structure", structure), ("structure_set", set)]
        {
            write(format!("worldgen/{kind}/s{nth}.json"), json.to_string().as_bytes())?;
        }
        for own in 0..TEMPLATES {
            write(format!("structure/s{nth}/{own}.nbt"), &template(nth * TEMPLATES + own, &id)?)?;
        }
    }
    Ok(())
}

pub(crate) fn rows() -> Result {
    let folder = tempfile::tempdir()?;
    write_pack(&folder.path().join("pack"))?;
    for (name, line, most) in [
        ("`init`", "init --pack pack", 5.0),
        ("loading its world", "list world.toml --min 0,900,0 --size 1,1,1", 0.5),
    ] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_voxstamp"));
        command.args(line.split(' ')).current_dir(folder.path());
        let mut times = Vec::new();
        for _ in 0..3 {
            if line.starts_with("init") {
                _ = fs::remove_file(folder.path().join("world.toml"));
            }
            let (start, output) = (Instant::now(), command.output()?);
            times.push(start.elapsed().as_secs_f64());
            if !output.status.success() {
                return Err(String::from_utf8_lossy(&output.stderr).into());
            }
        }
        times.sort_by(f64::total_cmp);
        let (name, time) = (format!("a pack of 1,000 templates: {name}"), times[1]);
        row(&name, &format!("{time:.2} s against {most} s"), time / most, Target::AtMost(1.0));
    }
    Ok(())
}
