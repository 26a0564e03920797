//! One folder or archive: the files that it holds, and their bytes.

use std::{
    io::{self, ErrorKind, Read, Seek, SeekFrom},
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
};

use file_source::{FileSource, FolderEntry, OpenFile};
use flate2::read::DeflateDecoder;
use rawzip::{
    CompressionMethod, RECOMMENDED_BUFFER_SIZE, ReaderAt, ZipArchive, ZipArchiveEntryWayfinder,
    ZipLocator,
};

use super::kind::{META, address, is_exact, is_wanted};
use crate::{Limit, PackError, budget::Budget};

/// A file: the position of its source, and its position there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FileRef(pub(super) usize, pub(super) usize);

/// A file's content, or what is wrong with it. A damaged file does not stop the others from loading.
pub(crate) type Sound<T> = Result<T, String>;

pub(crate) struct Source {
    pub(super) path: PathBuf,
    archive: Option<ZipArchive<Shared>>,
    /// Only those that [`is_wanted`] takes, by their paths with `/` between folders, in order.
    pub(super) files: Vec<(String, Content)>,
    /// False if what was given is only the pack's `data` folder.
    pub(super) is_exact: bool,
}

/// Where a file's bytes are.
pub(super) enum Content {
    Loose(Arc<dyn FileSource>, PathBuf),
    Zipped(ZipArchiveEntryWayfinder, CompressionMethod),
}

/// An archive's file, which its entries take turns to read.
struct Shared(Mutex<OpenFile>);

impl ReaderAt for Shared {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let mut file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(offset))?;
        file.read(buffer)
    }
}

impl Source {
    /// Lists a pack. Its `pack.mcmeta` or its `data` folder stands for it too.
    pub(crate) fn open(from: &Arc<dyn FileSource>, path: &Path) -> Result<Self, PackError> {
        let is_named = |name| path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name));
        let parent = path.parent().unwrap_or(path);
        let is_described = || from.open(&parent.join(META)).is_ok();
        match Self::listed(from, path) {
            Err(PackError::Archive { .. }) if is_named(META) => Self::listed(from, parent),
            // The overlays lie beside `data`.
            Ok(source) if !source.is_exact && is_named("data") && is_described() => {
                Ok(Self { is_exact: false, ..Self::listed(from, parent).unwrap_or(source) })
            }
            other => other,
        }
    }

    /// Lists a folder, or else an archive, whatever its extension.
    fn listed(from: &Arc<dyn FileSource>, path: &Path) -> Result<Self, PackError> {
        let advice = match from.list(path) {
            Ok(entries) => return Self::folder(from, path, entries),
            Err(error) => match error.kind() {
                ErrorKind::NotADirectory | ErrorKind::NotFound => None,
                ErrorKind::Unsupported => {
                    Some("folders cannot be read here, so a pack must be zipped")
                }
                _ => return Err(unreadable(path)(error)),
            },
        };
        let file = from.open(path).map_err(|error| match advice {
            Some(advice) => io::Error::new(error.kind(), format!("{error} ({advice})")),
            None => error,
        });
        Self::archive(path, file.map_err(unreadable(path))?)
    }

    pub(crate) fn archive(path: &Path, file: OpenFile) -> Result<Self, PackError> {
        let (len, bytes) = (file.size(), Shared(Mutex::new(file)));
        let mut buffer = vec![0; 4 * RECOMMENDED_BUFFER_SIZE];
        let archive = ZipLocator::new().locate_in_reader(bytes, &mut buffer, len);
        let archive = archive.map_err(|(_, error)| unsound(path, error))?;
        let (mut files, mut count) = (Vec::new(), Budget::new(Limit::Files));
        let mut entries = archive.entries(&mut buffer);
        while let Some(entry) = entries.next_entry().map_err(|error| unsound(path, error))? {
            count.spend(1, path.display())?;
            let written = String::from_utf8_lossy(entry.file_path().as_bytes());
            let outside = || outside(path, &written);
            let name = within(&written).ok_or_else(outside)?;
            let is_link = entry.mode().is_symlink();
            if is_link && (is_exact(&name) || is_in_data(&name)) {
                return Err(outside());
            }
            if !entry.is_dir() && is_exact(&name) {
                Limit::NameBytes.check(name.len(), &name)?;
                let size = usize::try_from(entry.uncompressed_size_hint()).unwrap_or(usize::MAX);
                size_limit(&name).check(size, &name)?;
            }
            if !entry.is_dir() && !is_link && may_be_wanted(&name) {
                files.push((name, Content::Zipped(entry.wayfinder(), entry.compression_method())));
            }
        }
        Ok(Self::sorted(path, Some(archive), files))
    }

    /// `entries` are what lies directly in it.
    fn folder(
        from: &Arc<dyn FileSource>,
        path: &Path,
        entries: Vec<FolderEntry>,
    ) -> Result<Self, PackError> {
        let resolve = |path: &Path| from.resolve(path).map_err(unreadable(path));
        let (mut count, mut links) = (Budget::new(Limit::Files), Budget::new(Limit::Links));
        let (mut files, mut waiting) = (Vec::new(), vec![(String::new(), path.to_owned())]);
        let mut first = Some(entries);
        while let Some((prefix, folder)) = waiting.pop() {
            let entries = first.take().map_or_else(|| from.list(&folder), Ok);
            for entry in entries.map_err(unreadable(&folder))? {
                count.spend(1, path.display())?;
                let (last, mut real) = (entry.name(), folder.join(entry.name()));
                let name = format!("{prefix}{}", last.to_string_lossy());
                // Version control and a mod's textures are large, and hold no structures.
                if last.as_encoded_bytes().starts_with(b".")
                    || last == "assets" && !is_in_data(&name)
                {
                    continue;
                }
                Limit::NameBytes.check(name.len(), &name)?;
                if entry.is_link() {
                    let target = resolve(&real)?;
                    let is_inside = target.starts_with(resolve(path)?);
                    if !is_inside && (is_exact(&name) || is_in_data(&name)) {
                        return Err(outside(path, &name));
                    }
                    if !is_inside || resolve(&folder)?.starts_with(&target) {
                        continue;
                    }
                    links.spend(entry.is_folder().into(), path.display())?;
                    real = target;
                }
                if entry.is_folder() {
                    waiting.push((name + "/", real));
                } else if may_be_wanted(&name) {
                    files.push((name, Content::Loose(from.clone(), real)));
                }
            }
        }
        Ok(Self::sorted(path, None, files))
    }

    /// Sorts the files, so that nothing depends on the order in which a system lists them.
    fn sorted(
        path: &Path,
        archive: Option<ZipArchive<Shared>>,
        mut files: Vec<(String, Content)>,
    ) -> Self {
        // Where no `data` folder is found, this may be one itself.
        let is_exact = files.iter().any(|(name, _)| address(name).is_some());
        if !is_exact {
            let within = files.iter_mut().filter(|(name, _)| !is_wanted(name));
            within.for_each(|(name, _)| name.insert_str(0, "data/"));
        }
        files.retain(|(name, _)| is_wanted(name));
        files.sort_by(|a, b| a.0.cmp(&b.0));
        Self { path: path.to_owned(), archive, files, is_exact }
    }

    /// The bytes of a file, which count towards `total` even if they turn out to be damaged.
    /// It stops at the file's limit, whatever size the archive claims.
    pub(super) fn read(
        &self,
        file: usize,
        total: &mut Budget,
    ) -> Result<Sound<Vec<u8>>, PackError> {
        let (name, content) = &self.files[file];
        let (limit, mut bytes) = (size_limit(name), Vec::new());
        let room = limit.max().min(total.left() as u64);
        let mut read = |from: &mut dyn Read| from.take(room + 1).read_to_end(&mut bytes);
        let outcome = match content {
            Content::Loose(from, path) => Ok(from
                .open(path)
                .and_then(|mut file| read(&mut file))
                .map_err(unreadable(path))?),
            Content::Zipped(place, method) => self.unzip(*place, *method, read),
        };
        limit.check(bytes.len(), name)?;
        let claimed = match (content, &outcome) {
            (Content::Zipped(place, _), Err(_)) => place.uncompressed_size_hint().min(limit.max()),
            _ => 0,
        };
        // Even an empty file takes time to open, and a pack can have one opened again and again.
        total.spend(bytes.len().max(claimed as usize).max(512), name)?;
        Ok(outcome.map(|_| bytes).map_err(|error| {
            format!("the entry {name:?} of the archive is damaged ({error}); download it again")
        }))
    }

    fn unzip(
        &self,
        place: ZipArchiveEntryWayfinder,
        method: CompressionMethod,
        mut read: impl FnMut(&mut dyn Read) -> io::Result<usize>,
    ) -> io::Result<usize> {
        let archive = self.archive.as_ref().expect("only an archive has zipped files");
        let entry = archive.get_entry(place).map_err(io::Error::other)?;
        // Entries may share their data, and a long stream may inflate to nothing. Bounding what goes
        // in by what should come out keeps the time in step with the bytes that are counted.
        let packed = entry.reader().take(2 * place.uncompressed_size_hint().min(1 << 32) + 1024);
        match method {
            CompressionMethod::STORE => read(&mut entry.verifying_reader(packed)),
            CompressionMethod::DEFLATE => {
                read(&mut entry.verifying_reader(DeflateDecoder::new(packed)))
            }
            other => Err(io::Error::other(format!("the compression {other} is not supported"))),
        }
    }
}

/// Whether a file is wanted, or would be if the source were a pack's `data` folder.
fn may_be_wanted(name: &str) -> bool {
    name.len() as u64 <= Limit::NameBytes.max()
        && (is_wanted(name) || is_wanted(&format!("data/{name}")))
}

fn size_limit(name: &str) -> Limit {
    if name.to_ascii_lowercase().ends_with(".nbt") {
        Limit::TemplateBytes
    } else {
        Limit::JsonBytes
    }
}

fn is_in_data(name: &str) -> bool {
    name.split('/').any(|part| part == "data")
}

/// An archive's path in plain form, unless it is absolute or climbs. Some tools write `\` or `./`.
fn within(written: &str) -> Option<String> {
    let parts = written.split(['/', '\\']).filter(|part| !matches!(*part, "" | "."));
    let is_absolute = written.starts_with(['/', '\\']) || written.as_bytes().get(1) == Some(&b':');
    let parts: Vec<_> = parts.collect();
    // Some tools list the root itself, as `/`.
    (parts.is_empty() || !is_absolute && !parts.contains(&"..")).then(|| parts.join("/"))
}

fn unreadable(path: &Path) -> impl Fn(io::Error) -> PackError {
    move |source| PackError::Io { path: path.to_owned(), source }
}

fn unsound(path: &Path, cause: impl ToString) -> PackError {
    PackError::Archive { path: path.to_owned(), cause: cause.to_string() }
}

fn outside(path: &Path, name: &str) -> PackError {
    PackError::Outside { path: path.to_owned(), name: name.chars().take(200).collect() }
}
