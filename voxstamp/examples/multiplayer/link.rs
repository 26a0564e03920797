//! The game's own transport: messages over one TCP stream, each after its kind and its length.

use std::{
    io::{self, Read, Write},
    net::{Shutdown, TcpStream},
    sync::mpsc::{self, Receiver, TryRecvError},
    thread,
    time::Duration,
};

use voxstamp::{GridPos, stream::Edits};

use crate::{Result, view};

/// How many messages may wait to be handled. Beyond that, TCP slows the sender.
const BACKLOG: usize = 256;
/// A peer that takes no bytes for this long is dropped.
const PATIENCE: Duration = Duration::from_secs(1);

pub(crate) enum Message {
    /// The server's first message.
    Digest(u64),
    /// Where a client's player is.
    Place(GridPos),
    Edits(Edits),
}

pub(crate) struct Link {
    stream: TcpStream,
    received: Receiver<Result<Message>>,
}

impl Link {
    /// A thread reads, so that no frame waits for the peer.
    pub(crate) fn new(stream: TcpStream) -> io::Result<Self> {
        stream.set_nonblocking(false)?;
        stream.set_nodelay(true)?;
        stream.set_write_timeout(Some(PATIENCE))?;
        let (mut reader, (sender, received)) = (stream.try_clone()?, mpsc::sync_channel(BACKLOG));
        thread::spawn(move || {
            loop {
                let message = read(&mut reader);
                let is_last = message.is_err();
                if sender.send(message).is_err() || is_last {
                    return;
                }
            }
        });
        Ok(Self { stream, received })
    }

    /// The next message, if one has come.
    pub(crate) fn receive(&self) -> Result<Option<Message>> {
        match self.received.try_recv() {
            Err(TryRecvError::Empty) => Ok(None),
            message => message?.map(Some),
        }
    }

    /// Gives the length of the message.
    pub(crate) fn send(&self, message: &Message) -> io::Result<usize> {
        let (kind, body) = match message {
            Message::Digest(digest) => (b'D', digest.to_le_bytes().to_vec()),
            Message::Place(at) => (b'P', at.to_array().map(i32::to_le_bytes).concat()),
            Message::Edits(edits) => (b'E', edits.to_bytes()),
        };
        let length = (body.len() as u32).to_le_bytes();
        (&self.stream).write_all(&[&[kind][..], &length, &body].concat())?;
        Ok(body.len())
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        // This ends the thread too.
        self.stream.shutdown(Shutdown::Both).ok();
    }
}

fn read(stream: &mut TcpStream) -> Result<Message> {
    let mut head = [0; 5];
    stream.read_exact(&mut head)?;
    let [kind, length @ ..] = head;
    let length = u32::from_le_bytes(length) as usize;
    if length > Edits::max_bytes(view().chunk_size()) {
        return Err("a message is too long".into());
    }
    let mut body = vec![0; length];
    stream.read_exact(&mut body)?;
    match (kind, body.as_chunks()) {
        (b'D', _) => Ok(Message::Digest(u64::from_le_bytes(body[..].try_into()?))),
        (b'P', (&[x, y, z], [])) => Ok(Message::Place([x, y, z].map(i32::from_le_bytes).into())),
        (b'E', _) => Ok(Message::Edits(Edits::from_bytes(&body)?)),
        _ => Err("a message makes no sense".into()),
    }
}
