//! A game in a child process, which is this test program run again.

use std::{
    env,
    io::{BufRead, BufReader},
    path::Path,
    process::{Child, Command, Stdio},
    time::Duration,
};

use chunk_hash::Store;
use chunk_store::{DiskStore, SaveError};

use crate::{chunk, identity, open, scratch, size};

const CHILD_SAVE: &str = "CHUNK_STORE_CHILD_SAVE";
const KILL_TEST: &str = "crash::a_kill_at_any_moment_loses_nothing_that_was_flushed";
const PLACES: u32 = 23;

/// The last turn that the save has finished.
fn turn_of(store: &DiskStore) -> u32 {
    store.record("turn").map_or(0, |bytes| u32::from_le_bytes(bytes.try_into().unwrap()))
}

fn place(turn: u32) -> [i32; 3] {
    [(turn % PLACES) as i32, 0, 0]
}

/// Each turn saves a chunk and then its number. It ends when nobody reads its output any more.
fn play(path: &Path) {
    println!("\nstarted");
    let mut store = open(path);
    for turn in turn_of(&store) + 1.. {
        store.save(&chunk(place(turn), turn)).unwrap();
        store.set_record("turn", &turn.to_le_bytes()).unwrap();
        if turn % 3 == 0 {
            store.flush().unwrap();
            println!("flushed {turn}");
        }
        if turn % 10 == 0 {
            drop(store);
            store = open(path);
        }
    }
}

/// The child, and the lines that it prints once it has started.
fn spawn(path: &Path) -> (Child, impl Iterator<Item = String> + use<>) {
    let mut command = Command::new(env::current_exe().unwrap());
    command.args([KILL_TEST, "--exact", "--nocapture"]).env(CHILD_SAVE, path);
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line == "started"));
    (child, lines)
}

#[test]
fn a_kill_at_any_moment_loses_nothing_that_was_flushed() {
    if let Some(path) = env::var_os(CHILD_SAVE) {
        return play(path.as_ref());
    }
    let ((folder, _), dice) = (scratch(), &mut test_kit::Dice::new(test_kit::seed()));
    let mut flushed = 0;
    for round in 0..test_kit::effort(20, 200) {
        // Every tenth child starts a new save, so that some die while creating it.
        let path = folder.path().join(format!("{}.save", round / 10));
        flushed = if round % 10 == 0 { 0 } else { flushed };
        let (mut child, mut lines) = spawn(&path);
        let heard: Vec<_> = lines.by_ref().take(round % 4).collect();
        let longest = dice.pick(&[2_000, 30_000]);
        std::thread::sleep(Duration::from_micros(dice.roll(longest).into()));
        assert!(child.try_wait().unwrap().is_none(), "the child failed");
        child.kill().unwrap();
        child.wait().unwrap();
        let said = |line: String| line.strip_prefix("flushed ")?.parse().ok();
        flushed = heard.into_iter().chain(lines).filter_map(said).fold(flushed, u32::max);
        assert!(flushed > 0 || round % 4 == 0);

        // A copy is checked, so that the next child finds the file as the kill left it.
        let copy = folder.path().join(format!("{round}.copy"));
        if path.exists() {
            std::fs::copy(&path, &copy).unwrap();
        }
        let store = open(&copy);
        let last = turn_of(&store);
        assert!(last >= flushed, "round {round}: turn {flushed} was flushed, and {last} is there");
        for turn in last.saturating_sub(PLACES) + 1..=last {
            let found = store.read(place(turn).into()).unwrap().unwrap();
            // The next turn's chunk may have come without its number.
            let is_next = place(turn) == place(last + 1) && found == chunk(place(turn), last + 1);
            assert!(is_next || found == chunk(place(turn), turn), "round {round}, turn {turn}");
        }
    }
}

#[test]
fn a_save_that_is_open_is_refused_to_a_second_store_and_a_second_process() {
    let (_folder, path) = scratch();
    if let Some(path) = env::var_os(CHILD_SAVE) {
        return assert!(matches!(
            DiskStore::open(path, identity(), size()),
            Err(SaveError::Locked)
        ));
    }
    let store = open(&path);
    let before = std::fs::read(&path).ok();
    assert!(matches!(DiskStore::open(&path, identity(), size()), Err(SaveError::Locked)));
    let mut command = Command::new(env::current_exe().unwrap());
    let output = command.arg("a_second_process").env(CHILD_SAVE, &path).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
    assert!(std::fs::read(&path).ok() == before);
    drop(store);
    open(&path);
}
