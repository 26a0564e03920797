//! A server and its clients, over TCP on the loopback address. Each makes the world by itself, and only
//! edits travel.
//!
//! One player digs a tunnel and another sees it. The server restarts, and a third who joins sees it too.

mod client;
mod link;
mod server;

use std::{
    error::Error,
    net::{Ipv4Addr, SocketAddr, TcpListener},
    path::Path,
    sync::atomic::{AtomicBool, Ordering},
    thread,
};

use voxstamp::{GridBox, Word, World, stream::View};

use crate::client::Client;

type Result<T = ()> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

fn view() -> View {
    View::new([3, 1, 3]).with_full_detail(1)
}

fn main() -> Result {
    let (world, folder) = (World::showcase()?, tempfile::tempdir()?);
    let save = folder.path().join("server.save");
    let tunnel = GridBox::new([-10, -25, 3], [30, 3, 2])?;
    let sees_it = |client: &Client| {
        tunnel.positions().all(|at| client.voxel(at) == Some(Word::AIR.with_flag(true)))
    };

    with_server(&world, &save, |address| {
        let mut digger = Client::join(address, &world, [0, -20, 0])?;
        // From here the tunnel lies in chunks of a coarse level.
        let mut watcher = Client::join(address, &world, [70, -20, 0])?;
        digger.play_until(Client::has_its_view)?;
        watcher.play_until(Client::has_its_view)?;
        let bytes = digger.dig(tunnel)?;
        println!("The first player digs {} voxels, in {bytes} bytes.", tunnel.positions().count());
        digger.play_until(sees_it)?;
        watcher.play_until(sees_it)?;
        println!("The second player sees the tunnel.");

        let refusal = Client::join(address, &World::builder(2).build()?, [0; 3]).err();
        println!(
            "A player with another world cannot join: {}.",
            refusal.ok_or("a stranger joined")?
        );
        Ok(())
    })?;

    with_server(&world, &save, |address| {
        Client::join(address, &world, [-20, -20, 40])?.play_until(sees_it)?;
        println!("After a restart of the server, a third player sees it too.");
        Ok(())
    })
}

/// Runs a server on a free port while `play` runs. The server shares only its file with the next one.
fn with_server(world: &World, save: &Path, play: impl FnOnce(SocketAddr) -> Result) -> Result {
    let (listener, is_over) =
        (TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?, AtomicBool::new(false));
    let address = listener.local_addr()?;
    thread::scope(|scope| {
        let server = scope.spawn(|| server::run(world, save, &listener, &is_over));
        let played = play(address);
        is_over.store(true, Ordering::Relaxed);
        server.join().expect("the server does not panic").and(played)
    })
}
