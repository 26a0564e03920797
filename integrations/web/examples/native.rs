//! The Rust library on this machine, as the tests and the benchmark compare the package with it.
//!
//! It answers each line of its input with a line of JSON.
//!
//! | line | answer |
//! |---|---|
//! | `open PATH` | The streamer's digest, or the error |
//! | `apply HEX` | The edits that it then has in that chunk, as a server would pass them on |
//! | `draft X Y Z WORD` | The bytes of one edit |
//! | `time X Y Z W H L …` | The seconds to load the showcase, and to generate these boxes one by one |
//! | `again X Y Z W H L …` | The same, in the showcase that was loaded last |

use std::{collections::HashMap, hint::black_box, io::stdin, str::FromStr, time::Instant};

use serde_json::{Value, json};
use voxstamp::{
    Region, Word, World,
    stream::{Edits, Streamer, View},
};

type Result<T = Value> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Default)]
struct Peer {
    streamer: Option<Streamer>,
    showcase: Option<World>,
}

fn hex(edits: &Edits) -> Value {
    edits.to_bytes().iter().map(|byte| format!("{byte:02x}")).collect::<String>().into()
}

fn numbers<T: FromStr<Err: std::error::Error + 'static>>(text: &str) -> Result<Vec<T>> {
    text.split(' ').map(|number| Ok(number.parse()?)).collect()
}

impl Peer {
    fn answer(&mut self, verb: &str, rest: &str) -> Result {
        match (verb, &mut self.streamer) {
            ("open", streamer) => {
                let opened = Streamer::new(&World::open(rest)?, View::new([0; 3]))?;
                Ok(streamer.insert(opened).digest().to_string().into())
            }
            ("apply", Some(streamer)) => {
                let byte = |at: usize| u8::from_str_radix(&rest[at..at + 2], 16);
                let bytes = (0..rest.len()).step_by(2).map(byte);
                let edits = Edits::from_bytes(&bytes.collect::<std::result::Result<Vec<_>, _>>()?)?;
                streamer.apply(&edits)?;
                let (at, _) = edits.voxels().next().ok_or("no edit")?;
                while !streamer.is_settled() {
                    streamer.update(at, 4, &mut HashMap::new())?;
                }
                Ok(hex(&streamer.edits(edits.pos()).ok_or("no edits")?))
            }
            ("draft", Some(streamer)) => {
                let [x, y, z, word] = numbers::<i32>(rest)?[..] else { Err("give four numbers")? };
                Ok(hex(&streamer.draft([([x, y, z], Word::from_bits(word.cast_unsigned()))])?[0]))
            }
            ("time" | "again", _) => self.time(verb == "time", &numbers(rest)?),
            _ => Err(format!("cannot `{verb}` now").into()),
        }
    }

    fn time(&mut self, loads: bool, boxes: &[i32]) -> Result {
        let (old, start) = (self.showcase.clone().filter(|_| !loads), Instant::now());
        let world = old.map_or_else(World::showcase, Ok)?;
        let loaded = start.elapsed();
        for &[x, y, z, width, height, length] in boxes.as_chunks().0 {
            let size = [width, height, length].map(i32::cast_unsigned);
            black_box(world.generate(Region::full([x, y, z], size)?)?);
        }
        let times = [loaded, start.elapsed() - loaded].map(|time| time.as_secs_f64());
        self.showcase = Some(world);
        Ok(json!(times))
    }
}

fn main() -> Result<()> {
    let mut peer = Peer::default();
    for line in stdin().lines() {
        let line = line?;
        let (verb, rest) = line.split_once(' ').ok_or("a line needs a verb and more")?;
        let answer = peer.answer(verb, rest);
        println!("{}", answer.unwrap_or_else(|error| json!({ "error": error.to_string() })));
    }
    Ok(())
}
