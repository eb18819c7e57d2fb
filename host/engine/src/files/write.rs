//! Replaces a file's contents, wholly or not at all, and changes nothing else about it.
//!
//! The new contents go to a temporary file beside the real one (links resolved), which takes its
//! owner, mode and extended attributes and is renamed over it. Where a rename would lose something
//! (other hard links, an owner that we cannot give) or is not allowed, the file is overwritten in
//! place instead: see [`overwrite`].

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
    guarded(path, || swap(&fs::canonicalize(path)?, old, new))
}

/// Makes `new` the contents of the file at `path`, which need not exist.
pub fn create_or_replace(path: &Path, new: &[u8]) -> Result<(), WriteError> {
    guarded(path, || match fs::canonicalize(path) {
        Ok(real) if !real.is_file() => Err(Cause::Irregular),
        Ok(real) => match fs::read(&real)? {
            old if old == new => Ok(()),
            old => swap(&real, &old, new),
        },
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(create(path, new)?),
        Err(error) => Err(error.into()),
    })
}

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

fn swap(real: &Path, old: &[u8], new: &[u8]) -> Result<(), Cause> {
    let metadata = fs::metadata(real)?;
    if !metadata.is_file() {
        return Err(Cause::Irregular);
    }
    // The system would let root write, and anyone who may write to the folder rename.
    if metadata.permissions().readonly() {
        return Err(Cause::ReadOnly);
    }
    let file = match File::options().read(true).write(true).open(real) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => return Err(Cause::ReadOnly),
        file => file?,
    };
    let (mut staged, beside) = match temporary().tempfile_in(folder(real)) {
        Ok(staged) => (staged, true),
        Err(error) if forbidden(&error) => (temporary().tempfile()?, false),
        Err(error) => return Err(io::Error::from(error.kind()).into()),
    };
    staged.as_file_mut().write_all(new)?;
    let renames = beside && links(&file)? == 1 && imitate(&file, staged.as_file()).is_ok();

    // As late as can be, and by path, since editors save by renaming too.
    let mut now = Vec::with_capacity(old.len() + 1);
    File::open(real)?.take(old.len() as u64 + 1).read_to_end(&mut now)?;
    if now != old {
        return Err(Cause::Changed);
    }
    if renames {
        match staged.persist(real) {
            Ok(_) => return Ok(()),
            Err(failure) if forbidden(&failure.error) => staged = failure.file,
            Err(failure) => return Err(failure.error.into()),
        }
    }
    overwrite(&file, old, new, staged)
}

/// Whether a folder refuses new names, or a file is a mount point, as in a container.
fn forbidden(error: &io::Error) -> bool {
    use ErrorKind::{PermissionDenied, ReadOnlyFilesystem, ResourceBusy};
    matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem | ResourceBusy)
}

/// Writes in place, with one system call, and puts `old` back if that fails.
///
/// Only SIGKILL or a power cut during that call can tear the file, and then `staged` stays behind
/// with the whole new text.
fn overwrite(file: &File, old: &[u8], new: &[u8], staged: NamedTempFile) -> Result<(), Cause> {
    let put = |bytes: &[u8], length: usize| {
        let mut file = file;
        file.rewind()?;
        file.write_all(bytes)?;
        file.set_len(length as u64)
    };
    let permissions = file.metadata()?.permissions();
    // Until the file is cut to length, its tail is blank lines rather than old code.
    let mut padded = new.to_vec();
    padded.resize(new.len().max(old.len()), b'\n');
    let written = put(&padded, new.len());
    let undone = written.is_err() && put(old, old.len()).is_ok();
    // A write clears the set-id bits. Only the owner can put them back.
    let _ = file.set_permissions(permissions);
    match written {
        Ok(()) => Ok(()),
        Err(error) if undone => Err(error.into()),
        Err(error) => Err(Cause::Torn(error, staged.keep().map_err(io::Error::from)?.1)),
    }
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
fn links(file: &File) -> io::Result<u64> {
    Ok(std::os::unix::fs::MetadataExt::nlink(&file.metadata()?))
}

#[cfg(windows)]
fn links(file: &File) -> io::Result<u64> {
    Ok(winapi_util::file::information(file)?.number_of_links())
}

/// Gives `copy` the owner, extended attributes (access lists among them) and mode of `file`.
fn imitate(file: &File, copy: &File) -> io::Result<()> {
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

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

    use super::*;

    fn file(mode: u32) -> (tempfile::TempDir, PathBuf) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.py");
        fs::write(&path, "old text").unwrap();
        fs::set_permissions(&path, PermissionsExt::from_mode(mode)).unwrap();
        (folder, path)
    }

    fn entries(folder: &tempfile::TempDir) -> usize {
        fs::read_dir(folder).unwrap().count()
    }

    #[test]
    fn a_rename_keeps_mode_owner_and_attributes() {
        let (folder, path) = file(0o751);
        // These two need root and a file system with attributes; without, nothing must appear.
        let _ = chown(&path, Some(1234), Some(5678));
        let _ = xattr::set(&path, "user.team", b"lint");
        let facts = || {
            let m = fs::metadata(&path).unwrap();
            (m.mode(), m.uid(), m.gid(), xattr::get(&path, "user.team").ok())
        };
        let (before, reader) = (facts(), File::open(&path).unwrap());
        replace(&path, b"old text", b"new").unwrap();
        assert_eq!(facts(), before);
        assert_eq!(fs::read(&path).unwrap(), b"new");
        assert_eq!(io::read_to_string(reader).unwrap(), "old text");
        assert_eq!(entries(&folder), 1);
    }

    #[test]
    fn links_of_both_kinds_stay_links() {
        let (folder, path) = file(0o644);
        let (soft, hard) = (folder.path().join("soft"), folder.path().join("hard"));
        symlink("a.py", &soft).unwrap();
        replace(&soft, b"old text", b"first").unwrap();
        fs::hard_link(&path, &hard).unwrap();
        for (old, new) in [("first", "a longer text"), ("a longer text", "short")] {
            replace(&soft, old.as_bytes(), new.as_bytes()).unwrap();
            assert_eq!(fs::read_to_string(&hard).unwrap(), new);
        }
        assert!(soft.is_symlink());
        assert_eq!(entries(&folder), 3);
    }

    #[test]
    fn a_read_only_file_is_refused() {
        let (_folder, path) = file(0o444);
        let error = replace(&path, b"old text", b"new").unwrap_err();
        assert!(matches!(error.cause, Cause::ReadOnly));
        assert_eq!(fs::read(&path).unwrap(), b"old text");
    }

    #[test]
    fn a_file_that_changed_is_left_alone() {
        let (folder, path) = file(0o644);
        for read in ["old", "odd text", "old text and more"] {
            let error = replace(&path, read.as_bytes(), b"new").unwrap_err();
            assert!(matches!(error.cause, Cause::Changed));
        }
        assert_eq!(fs::read(&path).unwrap(), b"old text");
        assert_eq!(entries(&folder), 1);
    }

    #[test]
    fn a_new_file_is_made_through_a_link_with_the_usual_mode() {
        let folder = tempfile::tempdir().unwrap();
        let [link, real, usual] = ["link", "real", "usual"].map(|name| folder.path().join(name));
        symlink("real", &link).unwrap();
        for text in ["one", "two"] {
            create_or_replace(&link, text.as_bytes()).unwrap();
            assert_eq!(fs::read_to_string(&real).unwrap(), text);
        }
        fs::write(&usual, "").unwrap();
        assert_eq!(real.metadata().unwrap().mode(), usual.metadata().unwrap().mode());
    }
}
