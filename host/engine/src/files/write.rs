//! Replaces a file's contents, wholly or not at all, and changes nothing else about it.
//!
//! The new contents go to a temporary file beside the real one (links resolved), which takes its
//! owner, mode and extended attributes and is renamed over it. Where a rename would lose something
//! (other hard links, an owner that we cannot give) or is not allowed, the file is overwritten in
//! place instead: see `overwrite`.

#[cfg(all(test, unix))]
mod tests;

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::signals::Writing;
pub use super::signals::guard_signals;

/// Why a file was not written.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct WriteError {
    pub path: PathBuf,
    pub cause: Cause,
}

/// A [`WriteError`] without its path.
#[derive(Debug, thiserror::Error)]
pub enum Cause {
    #[error("not written: the file is read-only; make it writable, or exclude it")]
    ReadOnly,
    #[error("not written: the file changed after it was read; run again")]
    Changed,
    #[error("not written: it is not a regular file")]
    Irregular,
    #[error("not written, and left as it was: {0}")]
    Io(#[from] io::Error),
    #[error("the write failed and could not be undone: {0}; the whole new text is in {1}")]
    Torn(io::Error, PathBuf),
}

/// Replaces the contents `old` of the file at `path` with `new`.
pub fn replace(path: &Path, old: &[u8], new: &[u8]) -> Result<(), WriteError> {
    if old == new {
        return Ok(());
    }
    guarded(path, || replace_contents(&fs::canonicalize(path)?, old, new))
}

/// Makes `new` the contents of the file at `path`, which need not exist.
pub fn create_or_replace(path: &Path, new: &[u8]) -> Result<(), WriteError> {
    guarded(path, || match fs::canonicalize(path) {
        Ok(real) if !real.is_file() => Err(Cause::Irregular),
        Ok(real) => match fs::read(&real)? {
            old if old == new => Ok(()),
            old => replace_contents(&real, &old, new),
        },
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(create(path, new)?),
        Err(error) => Err(error.into()),
    })
}

/// Runs `write` while Ctrl-C is held back.
fn guarded(path: &Path, write: impl FnOnce() -> Result<(), Cause>) -> Result<(), WriteError> {
    let _writing = Writing::start();
    write().map_err(|cause| WriteError { path: path.into(), cause })
}

fn create(path: &Path, new: &[u8]) -> io::Result<()> {
    let mut real = std::path::absolute(path)?;
    while let Ok(target) = fs::read_link(&real) {
        real = folder(&real).join(target);
    }
    // Unlike a temporary file's, a new file's mode is for the umask to decide.
    let mut staged = temporary().make_in(folder(&real), |path| File::create_new(path))?;
    staged.as_file_mut().write_all(new)?;
    staged.persist(&real)?;
    Ok(())
}

/// `real` is the file's path with no link in it.
fn replace_contents(real: &Path, old: &[u8], new: &[u8]) -> Result<(), Cause> {
    let file = open_for_writing(real)?;
    let mut is_beside = true;
    let mut staged = match temporary().tempfile_in(folder(real)) {
        Ok(staged) => staged,
        Err(error) if is_forbidden(&error) => {
            is_beside = false;
            temporary().tempfile()?
        }
        // The error's own text would name a temporary file that does not exist.
        Err(error) => return Err(io::Error::from(error.kind()).into()),
    };
    staged.as_file_mut().write_all(new)?;
    let can_rename =
        is_beside && hard_links(&file)? == 1 && copy_metadata(&file, staged.as_file()).is_ok();
    // Windows does not rename over a file that is open.
    drop(file);

    // As late as can be, and by path, since editors save by renaming too.
    if !still_holds(real, old)? {
        return Err(Cause::Changed);
    }
    if can_rename {
        match staged.persist(real) {
            Ok(_) => return Ok(()),
            Err(failure) if is_forbidden(&failure.error) => staged = failure.file,
            Err(failure) => return Err(failure.error.into()),
        }
    }
    overwrite(&open_for_writing(real)?, old, new, staged)
}

fn open_for_writing(real: &Path) -> Result<File, Cause> {
    let metadata = fs::metadata(real)?;
    if !metadata.is_file() {
        return Err(Cause::Irregular);
    }
    // The system would let root write, and anyone who may write to the folder rename.
    if metadata.permissions().readonly() {
        return Err(Cause::ReadOnly);
    }
    match File::options().read(true).write(true).open(real) {
        Ok(file) => Ok(file),
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Err(Cause::ReadOnly),
        Err(error) => Err(error.into()),
    }
}

fn still_holds(path: &Path, contents: &[u8]) -> io::Result<bool> {
    // One byte more shows whether the file has grown.
    let limit = contents.len() + 1;
    let mut now = Vec::with_capacity(limit);
    File::open(path)?.take(limit as u64).read_to_end(&mut now)?;
    Ok(now == contents)
}

/// Whether a folder refuses new names, or a file is a mount point, as in a container.
fn is_forbidden(error: &io::Error) -> bool {
    use ErrorKind::{PermissionDenied, ReadOnlyFilesystem, ResourceBusy};
    matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem | ResourceBusy)
}

/// Writes in place, with one system call, and puts `old` back if that fails.
///
/// Only SIGKILL or a power cut during that call can tear the file, and then `staged` stays behind
/// with the whole new text.
fn overwrite(file: &File, old: &[u8], new: &[u8], staged: NamedTempFile) -> Result<(), Cause> {
    let permissions = file.metadata()?.permissions();
    // Until the file is cut to length, its tail is blank lines rather than old code.
    let mut padded = new.to_vec();
    padded.resize(new.len().max(old.len()), b'\n');
    let written = write_and_cut(file, &padded, new.len());
    let is_undone = written.is_err() && write_and_cut(file, old, old.len()).is_ok();
    // A write clears the set-id bits. Only the owner can put them back.
    let _ = file.set_permissions(permissions);

    let Err(error) = written else { return Ok(()) };
    if is_undone {
        return Err(error.into());
    }
    let (_, kept_at) = staged.keep().map_err(io::Error::from)?;
    Err(Cause::Torn(error, kept_at))
}

/// Writes `bytes` at the start of `file`, then cuts it to `length`.
fn write_and_cut(mut file: &File, bytes: &[u8], length: usize) -> io::Result<()> {
    file.rewind()?;
    file.write_all(bytes)?;
    file.set_len(length as u64)
}

fn temporary() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".prose-").suffix(".tmp");
    builder
}

fn folder(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}

#[cfg(unix)]
fn hard_links(file: &File) -> io::Result<u64> {
    Ok(std::os::unix::fs::MetadataExt::nlink(&file.metadata()?))
}

#[cfg(windows)]
fn hard_links(file: &File) -> io::Result<u64> {
    Ok(winapi_util::file::information(file)?.number_of_links())
}

/// Gives `copy` the owner, extended attributes (access lists among them) and mode of `file`.
fn copy_metadata(file: &File, copy: &File) -> io::Result<()> {
    let metadata = file.metadata()?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        use xattr::FileExt;

        fchown(copy, Some(metadata.uid()), Some(metadata.gid()))?;
        // A file system without attributes fails to list them. The copy's come from its folder.
        for name in [file, copy].iter().flat_map(|f| f.list_xattr()).flatten() {
            match file.get_xattr(&name)? {
                value if value == copy.get_xattr(&name)? => {}
                Some(value) => copy.set_xattr(&name, &value)?,
                None => copy.remove_xattr(&name)?,
            }
        }
    }
    copy.set_permissions(metadata.permissions())
}
