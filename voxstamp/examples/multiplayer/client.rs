//! A client: a streamer around one player. It keeps no save, since the server sends every edit in view.

use std::{
    collections::HashMap,
    net::{SocketAddr, TcpStream},
    thread,
    time::{Duration, Instant},
};

use voxstamp::{ChunkPos, GridBox, GridPos, Word, World, chunk_hash::Chunk, stream::Streamer};

use crate::{
    Result,
    link::{Link, Message},
    view,
};

const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) struct Client {
    link: Link,
    streamer: Streamer,
    edited: HashMap<ChunkPos, Chunk>,
    at: GridPos,
    has_joined: bool,
}

impl Client {
    /// Connects, and waits to learn whether the server has the same world.
    pub(crate) fn join(server: SocketAddr, world: &World, at: [i32; 3]) -> Result<Self> {
        let (link, streamer) =
            (Link::new(TcpStream::connect(server)?)?, Streamer::new(world, view())?);
        let mut client =
            Self { link, streamer, edited: HashMap::new(), at: at.into(), has_joined: false };
        client.play_until(|client| client.has_joined)?;
        Ok(client)
    }

    /// Runs frames until something has happened.
    pub(crate) fn play_until(&mut self, has_happened: impl Fn(&Self) -> bool) -> Result {
        let start = Instant::now();
        while !has_happened(self) {
            self.frame()?;
            if start.elapsed() > PATIENCE {
                return Err("the client has waited in vain".into());
            }
            thread::sleep(Duration::from_millis(2)); // The game draws its frame here.
        }
        Ok(())
    }

    /// Asks the server to dig. The hole shows when the server sends it back. It gives the bytes sent.
    pub(crate) fn dig(&self, hole: GridBox) -> Result<usize> {
        let edits = self.streamer.draft(hole.positions().map(|at| (at, Word::AIR)))?;
        edits.into_iter().map(|edits| Ok(self.link.send(&Message::Edits(edits))?)).sum()
    }

    pub(crate) fn has_its_view(&self) -> bool {
        self.streamer.is_settled()
    }

    pub(crate) fn voxel(&self, at: GridPos) -> Option<Word> {
        self.streamer.table().get_exact(at)
    }

    fn frame(&mut self) -> Result {
        while let Some(message) = self.link.receive()? {
            match message {
                Message::Digest(digest) if digest == self.streamer.digest() => {
                    self.has_joined = true;
                    // A player who moves sends this again.
                    self.link.send(&Message::Place(self.at))?;
                }
                Message::Digest(_) => return Err("the server has another world".into()),
                Message::Edits(edits) => self.streamer.apply(&edits)?,
                Message::Place(_) => return Err("a server may not send that".into()),
            }
        }
        if self.has_joined {
            self.streamer.update(self.at, 32, &mut self.edited)?;
        }
        Ok(())
    }
}
