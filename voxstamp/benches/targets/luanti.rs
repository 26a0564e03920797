//! Times Luanti's decoration placer, if Debian's `minetest-server` is installed.

use std::{fs, net::UdpSocket, path::PathBuf, process::Command};

use crate::Result;

fn packaged(package: &str, suffix: &str) -> Option<PathBuf> {
    let files = Command::new("dpkg").args(["-L", package]).output().ok()?.stdout;
    String::from_utf8_lossy(&files).lines().find(|file| file.ends_with(suffix)).map(PathBuf::from)
}

pub(crate) fn tree() -> Option<PathBuf> {
    packaged("minetest-data", "default/schematics/apple_tree.mts")
}

/// The seconds for each voxel that it changes. The server listens on loopback, and stops by itself.
pub(crate) fn seconds_per_voxel() -> Result<Option<f64>> {
    let Some(server) = packaged("minetest-server", "games/minetestserver") else { return Ok(None) };
    let folder = tempfile::tempdir()?;
    let (home, world) = (folder.path(), folder.path().join("world"));
    let port = UdpSocket::bind("127.0.0.1:0")?.local_addr()?.port();
    let settings =
        "bind_address=127.0.0.1\nipv6_server=false\nserver_announce=false\nmg_name=singlenode";
    fs::create_dir_all(world.join("worldmods/timer"))?;
    fs::write(home.join("settings"), format!("{settings}\nport={port}\n"))?;
    fs::write(world.join("world.mt"), "backend=dummy\ngameid=minetest\n")?;
    fs::write(world.join("worldmods/timer/mod.conf"), "name=timer\n")?;
    fs::write(world.join("worldmods/timer/init.lua"), include_str!("timer.lua"))?;
    let output = (Command::new("timeout").arg("60").arg(server).env("HOME", home))
        .args(["--logfile", "", "--config"])
        .args([home.join("settings"), "--world".into(), world])
        .output()?;
    let text = String::from_utf8_lossy(&output.stdout);
    let figure = text.lines().find_map(|line| line.strip_prefix("seconds ")?.trim().parse().ok());
    Ok(Some(figure.ok_or_else(|| {
        format!("Luanti gave no figure: {}", String::from_utf8_lossy(&output.stderr))
    })?))
}
