//! The database's tables. Their names, keys and values are frozen: saves hold them.

use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
};

use chunk_hash::{Chunk, ChunkSize};
use map_format::ChunkPos;
use redb::{
    Database, ReadableDatabase, ReadableTable, TableDefinition, TableError, WriteTransaction,
};

use crate::{
    codec,
    error::{Result, SaveError, damaged, database},
    file::SaveFile,
    identity::Identity,
    names::{Colors, Names},
    staged::Staged,
};

/// The format that this release writes, and the newest that it reads.
pub(crate) const FORMAT: u64 = 1;
/// The version of redb's own file format.
const DATABASE_FORMAT: u8 = 3;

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

impl Changes {
    pub(crate) fn is_empty(&self) -> bool {
        self.chunks.is_empty() && self.records.is_empty() && self.digests.is_none()
    }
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
    pub(crate) fn open(staged: &Staged) -> Result<Self> {
        Self::open_checked(staged, false)
    }

    fn open_checked(staged: &Staged, checks: bool) -> Result<Self> {
        let mut builder = Database::builder();
        builder.set_cache_size(CACHE_BYTES).set_check_integrity_on_open(checks);
        builder.create_with_backend(staged.clone()).map(Self).map_err(database)
    }

    /// Makes an empty file into an empty save.
    pub(crate) fn create(file: SaveFile, identity: &Identity, size: ChunkSize) -> Result {
        let staged = Staged::new(file)?;
        let tables = Self::open(&staged)?;
        tables.transact(|write| {
            let mut header = write.open_table(HEADER)?;
            header.insert("format", FORMAT)?;
            header.insert("seed", identity.seed)?;
            header.insert("chunk_size", u64::from(size.get()))?;
            write_digests(write, &identity.digests)?;
            write.open_table(MATERIALS)?;
            write.open_table(RECORDS)?;
            write.open_table(CHUNKS)?;
            Ok(())
        })?;
        tables.0.close().map_err(database)?;
        Ok(staged.write_out()?)
    }

    /// Opens a save, and checks every page and that it suits the world.
    pub(crate) fn inspect(staged: &Staged, seed: u64, size: ChunkSize) -> Result<(Self, Contents)> {
        let tables = Self::open_checked(staged, true)
            .map_err(|error| newer_database(&staged.file).map_or(error, SaveError::Newer))?;
        let contents = tables.contents(seed, size)?;
        Ok((tables, contents))
    }

    fn contents(&self, seed: u64, size: ChunkSize) -> Result<Contents> {
        let read = self.0.begin_read().map_err(database)?;
        let header = rows(&read, HEADER, |number| number)?;
        let field = |key| header.get(key).copied().ok_or_else(|| damaged(format!("no `{key}`")));
        match field("format")? {
            FORMAT => {}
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
        let chunks = read.open_table(CHUNKS).map_err(table_error)?;
        let positions = chunks.iter().map_err(database)?;
        let positions = positions.map(|row| position(row.map_err(database)?.0.value()));
        Ok(Contents {
            digests: rows(&read, DIGESTS, |digest| digest)?,
            materials: rows(&read, MATERIALS, |rgb| [16, 8, 0].map(|shift| (rgb >> shift) as u8))?,
            records: rows(&read, RECORDS, |bytes| bytes.to_vec())?,
            positions: positions.collect::<Result<_>>()?,
        })
    }

    /// A chunk's bytes.
    pub(crate) fn read(&self, pos: ChunkPos) -> Result<Option<Vec<u8>>> {
        let read = self.0.begin_read().map_err(database)?;
        let chunks = read.open_table(CHUNKS).map_err(database)?;
        let bytes = chunks.get(key(pos).as_flattened()).map_err(database)?;
        Ok(bytes.map(|bytes| bytes.value().to_vec()))
    }

    /// Stages all of the changes or none.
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

/// The format of a database that a later redb has written, which this one calls corrupted.
///
/// Each of the header's two commit slots starts with it, and an upgrade writes them one at a time. Where they
/// differ, only the next three formats count, since one flipped bit makes none of those.
fn newer_database(file: &SaveFile) -> Option<u64> {
    let mut header = [0; 320];
    file.read(0, &mut header).ok()?;
    let (older, newer) = (header[64].min(header[192]), header[64].max(header[192]));
    let is_upgrade = older >= DATABASE_FORMAT && newer <= DATABASE_FORMAT + 3;
    let is_newer = newer > DATABASE_FORMAT && (older == newer || is_upgrade);
    (header.starts_with(b"redb\x1a") && is_newer).then_some(newer.into())
}

/// In a file whose checksums hold, a table of ours with other types is one that a later redb encodes anew.
fn table_error(error: TableError) -> SaveError {
    match error {
        TableError::TableTypeMismatch(_) | TableError::TypeDefinitionChanged(_) => {
            SaveError::Newer(DATABASE_FORMAT.into())
        }
        error => database(error),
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
    let (table, mut rows) = (read.open_table(table).map_err(table_error)?, BTreeMap::new());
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
