//! The server: one streamer around all players, and the only save.

use std::{
    collections::BTreeMap,
    net::TcpListener,
    path::Path,
    sync::atomic::{AtomicBool, Ordering},
    thread,
    time::Duration,
};

use voxstamp::{
    GridBox, GridPos, World,
    stream::{DiskStore, Streamer},
};

use crate::{
    Result,
    link::{Link, Message},
    view,
};

struct Player {
    link: Link,
    /// It has no view until it has said where it is.
    at: Option<GridPos>,
}

pub(crate) fn run(
    world: &World,
    save: &Path,
    listener: &TcpListener,
    is_over: &AtomicBool,
) -> Result {
    let mut store = DiskStore::open(save, world, view().chunk_size())?;
    let mut streamer = Streamer::new(world, view())?;
    let (mut players, mut next_id) = (BTreeMap::new(), 0);
    listener.set_nonblocking(true)?;
    while !is_over.load(Ordering::Relaxed) {
        if let Ok(link) = listener.accept().and_then(|(stream, _)| Link::new(stream))
            && link.send(&Message::Digest(streamer.digest())).is_ok()
        {
            players.insert(next_id, Player { link, at: None });
            next_id += 1;
        }
        // A player who has left, or has sent something wrong, is dropped.
        players.retain(|&id, player| hear(&mut streamer, id, player).is_ok());

        let viewers: Vec<_> = players.iter().filter_map(|(&id, p)| Some((id, p.at?))).collect();
        let update = streamer.update_many(&viewers, 64, &mut store)?;
        for notice in update.notices() {
            let Some(edits) = streamer.edits_since(notice.pos(), notice.since()) else { continue };
            let message = Message::Edits(edits);
            for id in notice.viewers() {
                if players.get(id).is_some_and(|player| player.link.send(&message).is_err()) {
                    players.remove(id);
                }
            }
        }
        thread::sleep(Duration::from_millis(2)); // The rest of the game's tick goes here.
    }
    streamer.save(&mut store)?;
    Ok(store.flush()?)
}

fn hear(streamer: &mut Streamer, id: u64, player: &mut Player) -> Result {
    while let Some(message) = player.link.receive()? {
        match message {
            Message::Place(at) if GridBox::WORLD.contains(at) => player.at = Some(at),
            // The game's rules go here. This one lets a player edit whatever it sees.
            Message::Edits(edits) if streamer.viewers_of(edits.pos()).any(|v| v == id) => {
                streamer.apply(&edits)?;
            }
            Message::Edits(_) => {}
            _ => return Err("a client may not send that".into()),
        }
    }
    Ok(())
}
