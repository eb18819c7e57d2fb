//! The entries of one folder.
//!
//! A cached run spends most of its time listing folders. So on Linux this makes the system calls
//! itself: the C library would add a `stat` and a large buffer for each folder.

use crate::files::FileState;
use std::ffi::{OsStr, OsString};
use std::io;
use std::path::Path;

pub(super) struct Entry {
    pub name: OsString,
    pub kind: Kind,
}

/// What an entry is itself, wherever it may lead.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    File,
    Folder,
    Link,
    /// A pipe, a socket or a device.
    Other,
}

pub(super) struct Entries {
    pub list: Vec<Entry>,
    folder: system::OpenFolder,
}

impl Entries {
    pub fn read(path: &Path) -> io::Result<Self> {
        let folder = system::OpenFolder::open(path)?;
        Ok(Self { list: folder.list()?, folder })
    }

    pub fn has(&self, name: &str) -> bool {
        self.list.iter().any(|entry| entry.name == name)
    }

    /// The state of the regular file that `name` is or leads to. There is none for anything else.
    pub fn file_state(&self, name: &OsStr) -> io::Result<Option<FileState>> {
        self.folder.file_state(name)
    }
}

#[cfg(target_os = "linux")]
mod system {
    use super::{Entry, FileState, Kind, OsStr, Path, io};
    use rustix::fs::{AtFlags, FileType, Mode, OFlags, RawDir, statat};
    use std::mem::MaybeUninit;
    use std::os::fd::OwnedFd;
    use std::os::unix::ffi::OsStrExt;

    pub struct OpenFolder(OwnedFd);

    impl OpenFolder {
        pub fn open(path: &Path) -> io::Result<Self> {
            let flags = OFlags::RDONLY | OFlags::DIRECTORY | OFlags::CLOEXEC;
            Ok(Self(rustix::fs::open(path, flags, Mode::empty())?))
        }

        pub fn list(&self) -> io::Result<Vec<Entry>> {
            let mut buffer = [MaybeUninit::uninit(); 16 << 10];
            let mut entries = RawDir::new(&self.0, &mut buffer);
            let mut list = Vec::new();
            while let Some(entry) = entries.next() {
                let entry = entry?;
                let name = OsStr::from_bytes(entry.file_name().to_bytes());
                if name != "." && name != ".." {
                    list.push(Entry {
                        name: name.to_owned(),
                        kind: self.kind(name, entry.file_type()),
                    });
                }
            }
            Ok(list)
        }

        fn kind(&self, name: &OsStr, mut file_type: FileType) -> Kind {
            // Some file systems leave the type out of a listing.
            if file_type == FileType::Unknown
                && let Ok(stat) = statat(&self.0, name, AtFlags::SYMLINK_NOFOLLOW)
            {
                file_type = FileType::from_raw_mode(stat.st_mode);
            }
            match file_type {
                FileType::RegularFile | FileType::Unknown => Kind::File,
                FileType::Directory => Kind::Folder,
                FileType::Symlink => Kind::Link,
                _ => Kind::Other,
            }
        }

        // The fields' types differ between processors.
        #[allow(clippy::unnecessary_cast)]
        pub fn file_state(&self, name: &OsStr) -> io::Result<Option<FileState>> {
            let stat = statat(&self.0, name, AtFlags::empty())?;
            if FileType::from_raw_mode(stat.st_mode) != FileType::RegularFile {
                return Ok(None);
            }
            Ok(Some(FileState {
                size: stat.st_size as u64,
                modified: FileState::time(stat.st_mtime as i64, stat.st_mtime_nsec as i64),
                changed: FileState::time(stat.st_ctime as i64, stat.st_ctime_nsec as i64),
                device: stat.st_dev as u64,
                inode: stat.st_ino as u64,
            }))
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    use super::{Entry, FileState, Kind, OsStr, Path, io};
    use std::fs;
    use std::path::PathBuf;

    pub struct OpenFolder(PathBuf);

    impl OpenFolder {
        pub fn open(path: &Path) -> io::Result<Self> {
            Ok(Self(path.to_owned()))
        }

        pub fn list(&self) -> io::Result<Vec<Entry>> {
            let mut list = Vec::new();
            for entry in fs::read_dir(&self.0)? {
                let entry = entry?;
                let kind = match entry.file_type() {
                    Ok(file_type) if file_type.is_dir() => Kind::Folder,
                    Ok(file_type) if file_type.is_symlink() => Kind::Link,
                    Ok(file_type) if !file_type.is_file() => Kind::Other,
                    _ => Kind::File,
                };
                list.push(Entry { name: entry.file_name(), kind });
            }
            Ok(list)
        }

        pub fn file_state(&self, name: &OsStr) -> io::Result<Option<FileState>> {
            let metadata = fs::metadata(self.0.join(name))?;
            Ok(metadata.is_file().then(|| FileState::of(&metadata)))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scratch::Scratch;

    #[test]
    fn a_long_listing_is_whole_and_states_are_those_of_the_standard_library() {
        let names: Vec<_> = (0..600).map(|number| format!("{number:040}.py")).collect();
        let tree = Scratch::new(&names.join(" "));
        tree.write("folder/a.py", "");
        let entries = Entries::read(&tree).unwrap();
        assert_eq!(entries.list.len(), 601);
        for entry in &entries.list {
            let metadata = tree.join(&entry.name).metadata().unwrap();
            let expected = metadata.is_file().then(|| FileState::of(&metadata));
            assert_eq!(entries.file_state(&entry.name).unwrap(), expected);
            assert_eq!(entry.kind == Kind::Folder, metadata.is_dir());
        }
    }
}
