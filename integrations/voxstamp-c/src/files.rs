//! Reads a world's files through the caller's function.

use std::{
    ffi::{CString, c_char, c_void},
    io::{self, ErrorKind},
    panic::resume_unwind,
    path::Path,
    sync::{Arc, mpsc},
    thread,
};

use voxstamp::file_source::{self, FileSource, FolderEntry, OpenFile, plain_path};

use crate::{
    arguments::{bad, many, null},
    fault::{Fault, Result, VS_NOT_FOUND, VS_OK, status},
};

/// The bytes of a file, which a `VsReadFile` supplies.
pub struct VsFile(Vec<u8>);

/// Gives the bytes of `path` to `vs_file_write`, and returns `VS_OK`. The path has `/` between folders.
///
/// For a file that does not exist it returns `VS_NOT_FOUND`: a world may lack its lock file. Any other number
/// fails the load. It runs only on the thread that opens the world, and only during that call.
pub type VsReadFile =
    Option<unsafe extern "C" fn(user: *mut c_void, path: *const c_char, file: *mut VsFile) -> i32>;

/// Appends a copy of some bytes to a file.
///
/// Threads: only within the `VsReadFile` that was given `file`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn vs_file_write(
    file: *mut VsFile,
    bytes: *const c_void,
    count: usize,
) -> i32 {
    status(|| {
        let VsFile(kept) = file.as_mut().ok_or_else(|| null("file"))?;
        let bytes = many(bytes.cast::<u8>(), count, "bytes")?;
        kept.try_reserve(count).map_err(|_| bad(format!("no memory is left for {count} bytes")))?;
        kept.extend_from_slice(bytes);
        Ok(())
    })
}

/// Runs `load` on another thread, while this one answers its requests for files. The core may read on any
/// thread, and engines read their assets only on the main one.
pub(crate) fn serve<T: Send>(
    read: impl Fn(*const c_char, *mut VsFile) -> i32,
    load: impl FnOnce(Arc<dyn FileSource>) -> Result<T> + Send,
) -> Result<T> {
    /// A path with the way back, or nothing once the load has ended.
    type Request = Option<(CString, mpsc::Sender<io::Result<Vec<u8>>>)>;
    /// Ends the serving even if the load panics, or something keeps the source.
    struct End(mpsc::Sender<Request>);
    impl Drop for End {
        fn drop(&mut self) {
            _ = self.0.send(None);
        }
    }

    let (ask, requests) = mpsc::channel::<Request>();
    let end = End(ask.clone());
    let files = file_source::from_fn(move |path| {
        let (reply, answer) = mpsc::channel();
        _ = ask.send(Some((CString::new(path)?, reply)));
        answer.recv().map_err(io::Error::other)?
    });
    thread::scope(|scope| {
        let loader = scope.spawn(move || {
            let _end = end;
            load(Arc::new(files))
        });
        // Stopping early drops the receiver, which fails every later request.
        let served =
            requests.into_iter().map_while(|request| request).try_for_each(|(path, reply)| {
                let mut file = VsFile(Vec::new());
                _ = reply.send(match read(path.as_ptr(), &mut file) {
                    VS_OK => Ok(file.0),
                    VS_NOT_FOUND => {
                        Err(io::Error::new(ErrorKind::NotFound, "`read` has no such file"))
                    }
                    code => {
                        return Err(Fault::of_callback(&format!("`read`, for {path:?},"), code));
                    }
                });
                Ok(())
            });
        served.and(loader.join().unwrap_or_else(|panic| resume_unwind(panic)))
    })
}

/// A source in which one file is replaced by a text.
pub(crate) struct Overlay {
    pub(crate) path: String,
    pub(crate) text: Arc<[u8]>,
    pub(crate) below: Arc<dyn FileSource>,
}

impl FileSource for Overlay {
    fn open(&self, path: &Path) -> io::Result<OpenFile> {
        match plain_path(path) == plain_path(&self.path) {
            true => Ok(OpenFile::from_bytes(self.text.clone())),
            false => self.below.open(path),
        }
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<FolderEntry>> {
        self.below.list(folder)
    }

    fn resolve(&self, path: &Path) -> io::Result<std::path::PathBuf> {
        self.below.resolve(path)
    }
}
