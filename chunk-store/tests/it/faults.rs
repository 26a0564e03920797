//! Files and disks that go wrong.

use std::{fs, path::Path};

use chunk_hash::{ChunkSize, Store};
use chunk_store::{DiskStore, Identity, SaveError};

use crate::{NAMES, chunk, identity, materials, open, scratch, size};

/// Writes five chunks in five commits, and gives the file.
fn filled(path: &Path) -> Vec<u8> {
    let mut store = open(path);
    for x in 0..5 {
        store.save(&chunk([x, 0, 0], 0)).unwrap();
        store.flush().unwrap();
    }
    drop(store);
    fs::read(path).unwrap()
}

fn assert_filled(store: &DiskStore) {
    (0..5)
        .for_each(|x| assert_eq!(store.read([x, 0, 0].into()).unwrap(), Some(chunk([x, 0, 0], 0))));
}

/// Why the file does not open. Trying must not change it.
fn refusal(path: &Path, world: Identity, size: ChunkSize) -> SaveError {
    let before = fs::read(path).unwrap();
    let error = DiskStore::open(path, world, size).unwrap_err();
    assert!(fs::read(path).unwrap() == before, "the file changed: {error}");
    error
}

#[test]
fn another_seed_or_chunk_size_or_a_newer_format_is_refused() {
    let (_folder, path) = scratch();
    filled(&path);
    let error = refusal(&path, Identity::new(8, materials(&NAMES)), size());
    assert!(matches!(error, SaveError::Seed { saved: 7, given: 8, .. }));
    let error = refusal(&path, identity(), ChunkSize::DEFAULT);
    assert!(matches!(error, SaveError::ChunkSize { saved: 8, given: 32, .. }));

    let database = redb::Database::open(&path).unwrap();
    let write = database.begin_write().unwrap();
    let header = redb::TableDefinition::<&str, u64>::new("voxstamp");
    write.open_table(header).unwrap().insert("format", 2).unwrap();
    write.commit().unwrap();
    drop(database);
    assert!(matches!(refusal(&path, identity(), size()), SaveError::Newer(2)));
}

#[test]
fn a_file_that_is_cut_short_or_is_no_save_is_refused() {
    let (folder, path) = scratch();
    let (whole, other) = (filled(&path), folder.path().join("other"));
    drop(redb::Database::create(&other).unwrap());
    let cuts = [0, 5, 100, 4096, whole.len() / 2].map(|length| whole[..length].to_vec());
    for bytes in cuts.into_iter().chain([b"version = 2".repeat(999), fs::read(other).unwrap()]) {
        fs::write(&path, &bytes).unwrap();
        let error = refusal(&path, identity(), size());
        assert!(matches!(error, SaveError::Damaged(_)), "{} bytes: {error}", bytes.len());
    }
    let error = DiskStore::open(folder.path().join("no/folder"), identity(), size()).unwrap_err();
    assert!(matches!(error, SaveError::Io(_)));
}

#[test]
fn a_flipped_bit_is_refused_or_changes_nothing() {
    let ((_folder, path), dice) = (scratch(), &mut test_kit::Dice::new(test_kit::seed()));
    let (whole, mut refused) = (filled(&path), 0);
    let used: Vec<_> = (0..whole.len()).filter(|&at| whole[at] != 0).collect();
    let mut flips: Vec<_> =
        (0..test_kit::effort(40, 1000)).map(|_| (dice.pick(&used), dice.roll(8))).collect();
    // The database's header, whose tenth byte says which commit counts.
    flips.extend((0..320).step_by(test_kit::effort(16, 1)).map(|at| (at, dice.roll(8))));
    flips.extend((0..8).map(|bit| (9, bit)));
    for (at, bit) in flips {
        let mut bytes = whole.clone();
        bytes[at] ^= 1 << bit;
        fs::write(&path, &bytes).unwrap();
        match DiskStore::open(&path, identity(), size()) {
            Ok(store) => assert_filled(&store),
            Err(error) => {
                assert!(matches!(error, SaveError::Damaged(_)), "byte {at}: {error}");
                assert!(fs::read(&path).unwrap() == bytes);
                refused += 1;
            }
        }
    }
    assert!(refused > 10, "{refused}");
}

#[test]
fn a_disk_that_fills_at_any_write_loses_nothing() {
    let (_folder, path) = scratch();
    let whole = filled(&path);
    for (writes, recovers) in (0..).flat_map(|writes| [(writes, false), (writes, true)]) {
        fs::write(&path, &whole).unwrap();
        let (mut store, late) = (open(&path), chunk([9; 3], 0));
        store.fill_disk_after(Some(writes));
        store.save(&late).unwrap();
        let Err(error) = store.flush() else { return assert!(writes > 3) };
        assert!(matches!(error, SaveError::Full(_)), "after {writes} writes: {error}");
        let error = store.save(&chunk([8; 3], 0)).unwrap_err();
        assert_eq!(error.kind(), std::io::ErrorKind::StorageFull);
        assert_filled(&store);
        assert_eq!(store.read(late.pos()).unwrap().as_ref(), Some(&late));
        if recovers {
            store.fill_disk_after(None);
            store.flush().unwrap();
        }
        drop(store);
        let store = open(&path);
        assert_filled(&store);
        assert_eq!(store.read(late.pos()).unwrap(), recovers.then_some(late));
    }
}

#[test]
fn neither_loads_nor_retries_read_the_save_again_while_the_disk_is_full() {
    let (folder, path) = scratch();
    let mut store = open(&path);
    (0..200).for_each(|x| store.save(&chunk([x, 0, 0], 0)).unwrap());
    store.flush().unwrap();
    // Windows lets nobody read a locked file.
    let crashed = cfg!(unix).then(|| fs::read(&path).unwrap());
    drop(store);
    for bytes in crashed.into_iter().chain([fs::read(&path).unwrap()]) {
        let path = folder.path().join("full.save");
        fs::write(&path, &bytes).unwrap();
        let mut store = open(&path);
        let before = store.bytes_read();
        store.fill_disk_after(Some(0));
        store.save(&chunk([9; 3], 0)).unwrap();
        for x in 0..8 {
            // From no room at all to nearly enough.
            store.fill_disk_after(Some(x % 4));
            assert!(matches!(store.flush(), Err(SaveError::Full(_))));
            let pos = [20 * x as i32, 0, 0];
            assert_eq!(store.read(pos.into()).unwrap(), Some(chunk(pos, 0)));
        }
        let read = store.bytes_read() - before;
        assert!(read < bytes.len() as u64 / 4, "{read} bytes of a save of {}", bytes.len());
        store.fill_disk_after(None);
        drop(store);
        assert_eq!(open(&path).read([9; 3].into()).unwrap(), Some(chunk([9; 3], 0)));
    }
}

#[test]
fn creating_a_save_touches_no_other_file_and_leaves_none_behind() {
    let (folder, path) = scratch();
    let notes = path.with_added_extension("new");
    fs::write(&notes, "my notes").unwrap();
    drop(open(&path));
    assert_eq!(fs::read_to_string(&notes).unwrap(), "my notes");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    let permissions = |path| fs::metadata(path).unwrap().permissions();
    assert_eq!(permissions(&path), permissions(&notes));
}

/// Such as one to a drive that is not plugged in.
#[cfg(unix)]
#[test]
fn a_link_that_leads_nowhere_is_not_replaced_by_a_new_save() {
    let (folder, path) = scratch();
    std::os::unix::fs::symlink(folder.path().join("drive/world.save"), &path).unwrap();
    assert!(matches!(DiskStore::open(&path, identity(), size()), Err(SaveError::Io(_))));
    assert!(path.is_symlink() && fs::read_dir(folder.path()).unwrap().count() == 1);
}

#[test]
fn a_save_of_a_newer_database_is_called_newer() {
    let (_folder, path) = scratch();
    let whole = filled(&path);
    // Each of the database's two commit slots starts with its version.
    let own = whole[64];
    for versions in [[own + 1; 2], [own, own + 1], [own + 2, own + 1], [40; 2]] {
        let mut bytes = whole.clone();
        [bytes[64], bytes[192]] = versions;
        fs::write(&path, bytes).unwrap();
        let error = refusal(&path, identity(), size());
        assert!(matches!(error, SaveError::Newer(_)), "{versions:?}: {error}");
        assert!(error.to_string().contains("newer"));
    }
    for (at, bit) in [64, 192].into_iter().flat_map(|at| (0..8).map(move |bit| (at, bit))) {
        let mut bytes = whole.clone();
        bytes[at] ^= 1 << bit;
        fs::write(&path, bytes).unwrap();
        assert!(matches!(refusal(&path, identity(), size()), SaveError::Damaged(_)));
    }

    // redb has changed a type's encoding without a new version, and tells that by the type's name.
    fs::write(&path, &whole).unwrap();
    let database = redb::Database::open(&path).unwrap();
    let write = database.begin_write().unwrap();
    write.delete_table(redb::TableDefinition::<&str, u64>::new("voxstamp")).unwrap();
    write.open_table(redb::TableDefinition::<&str, u32>::new("voxstamp")).unwrap();
    write.commit().unwrap();
    drop(database);
    assert!(matches!(refusal(&path, identity(), size()), SaveError::Newer(_)));
}
