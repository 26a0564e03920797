//! The database's tables. Their names, keys and values are frozen: saves hold them.

use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
};

use chunk_hash::{Chunk, ChunkSize};
use map_format::ChunkPos;
use redb::{
    Database, ReadableDatabase, ReadableTable, StorageBackend, TableDefinition, WriteTransaction,
};

use crate::{
    DiskStore, Identity, codec,
    error::{Result, SaveError, damaged, database},
    file::SaveFile,
    names::{Colors, Names},
};

/// Every format keeps this table and its key `format`, so that any release can tell a newer save.
const HEADER: TableDefinition<&str, u64> = TableDefinition::new("voxstamp");
const DIGESTS: TableDefinition<&str, u64> = TableDefinition::new("digests");
/// Each name that a chunk has used, with its colour as 0xRRGGBB.
const MATERIALS: TableDefinition<&str, u64> = TableDefinition::new("materials");
const RECORDS: TableDefinition<&str, &[u8]> = TableDefinition::new("records");
/// A key is x, y and z, each in four bytes, big-endian.
const CHUNKS: TableDefinition<&[u8], &[u8]> = TableDefinition::new("chunks");

/// The streamer holds the chunks in use, so a cache serves little but the tree's inner pages.
const CACHE_BYTES: usize = 16 << 20;

/// What one commit writes.
#[derive(Clone, Default)]
pub(crate) struct Changes {
    pub(crate) chunks: HashMap<ChunkPos, Arc<Chunk>>,
    /// `None` removes a record.
    pub(crate) records: BTreeMap<String, Option<Vec<u8>>>,
    pub(crate) digests: Option<BTreeMap<String, u64>>,
}

/// All of a save but its chunks' words.
pub(crate) struct Contents {
    pub(crate) digests: BTreeMap<String, u64>,
    pub(crate) materials: Colors,
    pub(crate) records: BTreeMap<String, Vec<u8>>,
    pub(crate) positions: Vec<ChunkPos>,
}

pub(crate) struct Tables(Database);

impl Tables {
    pub(crate) fn open(backend: impl StorageBackend) -> Result<Self> {
        Self::open_checked(backend, false)
    }

    fn open_checked(backend: impl StorageBackend, checks: bool) -> Result<Self> {
        let mut builder = Database::builder();
        builder.set_cache_size(CACHE_BYTES).set_check_integrity_on_open(checks);
        builder.create_with_backend(backend).map(Self).map_err(database)
    }

    /// Makes an empty file into an empty save.
    pub(crate) fn create(file: SaveFile, identity: &Identity, size: ChunkSize) -> Result {
        let tables = Self::open(file)?;
        tables.transact(|write| {
            let mut header = write.open_table(HEADER)?;
            header.insert("format", DiskStore::FORMAT)?;
            header.insert("seed", identity.seed)?;
            header.insert("chunk_size", u64::from(size.get()))?;
            write_digests(write, &identity.digests)?;
            write.open_table(MATERIALS)?;
            write.open_table(RECORDS)?;
            write.open_table(CHUNKS)?;
            Ok(())
        })?;
        tables.0.close().map_err(database)
    }

    /// Checks every page of a save, and that it suits the world. It does not change the file.
    pub(crate) fn inspect(file: &SaveFile, seed: u64, size: ChunkSize) -> Result<Contents> {
        let tables = Self::open_checked(file.rehearsal()?, true)?;
        let read = tables.0.begin_read().map_err(database)?;
        let header = rows(&read, HEADER, |number| number)?;
        let field = |key| header.get(key).copied().ok_or_else(|| damaged(format!("no `{key}`")));
        match field("format")? {
            DiskStore::FORMAT => {}
            0 => return Err(damaged("its format is 0")),
            newer => return Err(SaveError::Newer(newer)),
        }
        if field("seed")? != seed {
            return Err(SaveError::Seed { saved: field("seed")?, given: seed });
        }
        let saved = u32::try_from(field("chunk_size")?).map_err(damaged)?;
        if saved != size.get() {
            return Err(SaveError::ChunkSize { saved, given: size.get() });
        }
        let chunks = read.open_table(CHUNKS).map_err(database)?;
        let positions = chunks.iter().map_err(database)?;
        let positions = positions.map(|row| position(row.map_err(database)?.0.value()));
        Ok(Contents {
            digests: rows(&read, DIGESTS, |digest| digest)?,
            materials: rows(&read, MATERIALS, |rgb| [16, 8, 0].map(|shift| (rgb >> shift) as u8))?,
            records: rows(&read, RECORDS, |bytes| bytes.to_vec())?,
            positions: positions.collect::<Result<_>>()?,
        })
    }

    pub(crate) fn read(&self, pos: ChunkPos, size: ChunkSize, names: &Names) -> Result<Chunk> {
        let read = self.0.begin_read().map_err(database)?;
        let chunks = read.open_table(CHUNKS).map_err(database)?;
        let bytes = chunks.get(key(pos).as_flattened()).map_err(database)?;
        let bytes = bytes.ok_or_else(|| damaged(format!("chunk ({pos}) is gone")))?;
        codec::decode(bytes.value(), size, pos, names)
    }

    /// Writes all of the changes or none, and returns once they are on the disk.
    pub(crate) fn commit(&self, changes: &Changes, names: &Names) -> Result {
        self.transact(|write| {
            let (mut chunks, mut used) = (write.open_table(CHUNKS)?, Colors::new());
            for (&pos, chunk) in &changes.chunks {
                chunks.insert(key(pos).as_flattened(), &*codec::encode(chunk, names, &mut used))?;
            }
            let mut materials = write.open_table(MATERIALS)?;
            for (name, [red, green, blue]) in used {
                materials.insert(&*name, u64::from(u32::from_be_bytes([0, red, green, blue])))?;
            }
            let mut records = write.open_table(RECORDS)?;
            for (key, value) in &changes.records {
                match value {
                    Some(value) => records.insert(&**key, &**value)?,
                    None => records.remove(&**key)?,
                };
            }
            changes.digests.iter().try_for_each(|digests| write_digests(write, digests))
        })
    }

    fn transact(&self, body: impl FnOnce(&WriteTransaction) -> Written) -> Result {
        let mut write = self.0.begin_write().map_err(database)?;
        // With one phase, damage to the last commit would look like a crash, and be undone in silence.
        write.set_two_phase_commit(true);
        body(&write).map_err(database)?;
        write.commit().map_err(database)
    }
}

type Written = std::result::Result<(), redb::Error>;

fn write_digests(write: &WriteTransaction, digests: &BTreeMap<String, u64>) -> Written {
    let mut table = write.open_table(DIGESTS)?;
    table.retain(|_, _| false)?;
    for (name, digest) in digests {
        table.insert(&**name, digest)?;
    }
    Ok(())
}

fn rows<V: redb::Value + 'static, T>(
    read: &redb::ReadTransaction,
    table: TableDefinition<&'static str, V>,
    own: impl Fn(V::SelfType<'_>) -> T,
) -> Result<BTreeMap<String, T>> {
    let (table, mut rows) = (read.open_table(table).map_err(database)?, BTreeMap::new());
    for row in table.iter().map_err(database)? {
        let (key, value) = row.map_err(database)?;
        rows.insert(key.value().to_owned(), own(value.value()));
    }
    Ok(rows)
}

fn key(pos: ChunkPos) -> [[u8; 4]; 3] {
    pos.to_array().map(i32::to_be_bytes)
}

fn position(key: &[u8]) -> Result<ChunkPos> {
    match key.as_chunks() {
        (&[x, y, z], []) => Ok([x, y, z].map(i32::from_be_bytes).into()),
        _ => Err(damaged("a chunk's key has the wrong length")),
    }
}
