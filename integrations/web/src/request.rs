//! Reads a request, and passes it to the module that answers it.

use serde::Deserialize;
use serde_json::Value;

use crate::{
    arrays::Arrays,
    fault::{Result, bad},
    files::{self, Open},
    mesh::{self, Meshers},
    reports::{self, Chart},
    space::{self, Area},
    streamer::{self, Streamers},
    structures::{self, List, Locate},
    world::{Generate, Opened},
};

/// Each is named after its method in the package, so that a message names what the caller wrote.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Request {
    FromText(Open),
    ShowcaseText {},
    InspectPack {},
    Info {},
    Samples(Area),
    Generate(Generate),
    Place(Area),
    Column { x: i32, z: i32 },
    Instances(List),
    Markers(Area),
    Locate(Locate),
    Explain(Area),
    Chart(Chart),
    Mesher(mesh::Options),
    MeshBox(usize, Generate),
    MeshWords(usize, Area),
    MeshChunk(usize, u32, [i32; 3]),
    Glb(usize, Area, Option<[i32; 3]>),
    NewStreamer(streamer::Options),
    FreeStreamer(u32),
    Streamer(u32, streamer::Request),
}

/// All that an instance holds between calls.
#[derive(Default)]
pub(crate) struct Session {
    opened: Option<Opened>,
    meshers: Meshers,
    streamers: Streamers,
}

impl Session {
    pub(crate) fn answer(&mut self, arrays: &mut Arrays) -> Result {
        let Self { opened, meshers, streamers } = self;
        match (parse(&arrays.take())?, opened) {
            (Request::FromText(open), opened) => {
                *opened = Some(Opened::new(open.load(arrays)?));
                Ok(Value::Null)
            }
            (Request::ShowcaseText {}, _) => Ok(voxstamp::WorldFile::showcase().text().into()),
            (Request::InspectPack {}, _) => files::inspect_pack(arrays.take()),
            (_, None) => unreachable!("the package opens a world first"),
            (Request::Info {}, Some(it)) => it.info(),
            (Request::Samples(area), _) => Ok(space::samples(area.any_region()?)),
            (Request::Generate(request), Some(it)) => it.generate(request),
            (Request::Place(area), Some(it)) => it.place(area, arrays),
            (Request::Column { x, z }, Some(it)) => it.column(x, z),
            (Request::Instances(list), Some(it)) => list.answer(&it.world),
            (Request::Markers(area), Some(it)) => structures::markers(&it.world, area),
            (Request::Locate(locate), Some(it)) => locate.answer(&it.world),
            (Request::Explain(area), Some(it)) => reports::explain(&it.world, area),
            (Request::Chart(chart), Some(it)) => chart.draw(&it.world, arrays),
            (Request::Mesher(options), Some(it)) => meshers.find(&it.world, options),
            (Request::MeshBox(mesher, request), Some(it)) => {
                Ok(meshers.mesh(mesher, &mesh::of_box(it, request)?, arrays))
            }
            (Request::MeshWords(mesher, area), _) => {
                let padded = mesh::of_words(area, arrays)?;
                Ok(meshers.mesh(mesher, &padded, arrays))
            }
            (Request::MeshChunk(mesher, streamer, chunk), _) => {
                Ok(meshers.mesh(mesher, &streamers.get(streamer)?.padded(chunk)?, arrays))
            }
            (Request::Glb(mesher, area, origin), Some(it)) => {
                Ok(arrays.give(meshers.glb(mesher, &it.world, area, origin)?))
            }
            (Request::NewStreamer(options), Some(it)) => streamers.add(&it.world, &options),
            (Request::FreeStreamer(streamer), _) => Ok(streamers.free(streamer)),
            (Request::Streamer(streamer, request), _) => {
                streamers.get(streamer)?.answer(request, arrays)
            }
        }
    }
}

fn parse(text: &[u8]) -> Result<Request> {
    serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_slice(text)).map_err(
        |error| {
            // The caller never saw the JSON, so a place in it would only mislead.
            let cause = error.inner().to_string();
            let cause = cause.rsplit_once(" at line ").map_or(&*cause, |(cause, _)| cause);
            let cause = cause
                .replace("expected i32", "expected a whole number within 32 bits")
                .replace("expected u32", "expected a whole number from 0 to 4294967295");
            bad(format!("{}: {cause}", error.path()))
        },
    )
}
