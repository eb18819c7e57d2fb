//! Lets a folder's own imports say whether it is a package, or a folder on `sys.path`.
//!
//! The sample depends on the folder alone, so all of its files get the same answer.

use std::cmp::Ordering;
use std::collections::{HashMap, VecDeque};
use std::path::{Path, PathBuf};

use super::folder::{self, Contents};
use crate::workspace::peek;
use crate::workspace::skim::{self, Token};

const MOST_FOLDERS: usize = 48;
/// So that a wide folder leaves room for the levels below it.
const MOST_SUBFOLDERS_EACH: usize = 16;
const MOST_FILES_OPENED: usize = 128;
const MOST_FILES_WITH_IMPORTS: usize = 24;
const MOST_BYTES_EACH: u64 = 8 << 10;

/// The imports of a few files in and below one folder.
pub(super) struct Sample {
    folder: PathBuf,
    imports: Vec<(PathBuf, Import)>,
}

/// One imported name. `from ..a import b` has level 2 and the parts `a` and `b`.
#[derive(Debug, PartialEq)]
struct Import {
    level: usize,
    parts: Vec<String>,
}

/// How many imports speak for a package, less those that speak for a folder on `sys.path`.
#[derive(Default)]
pub(super) struct Votes {
    /// Imports of which two parts are on disk, and relative ones.
    sure: i32,
    /// Imports of which only the first part is, so that an installed package may be meant.
    unsure: i32,
}

impl Votes {
    /// Whether it is a package, if the imports that leave no doubt say.
    pub fn sure(&self) -> Option<bool> {
        majority(self.sure)
    }

    /// Whether it is a package, if the other imports say.
    pub fn unsure(&self) -> Option<bool> {
        majority(self.unsure)
    }
}

fn majority(balance: i32) -> Option<bool> {
    match balance.cmp(&0) {
        Ordering::Greater => Some(true),
        Ordering::Less => Some(false),
        Ordering::Equal => None,
    }
}

impl Sample {
    pub fn take(folder: &Path) -> Self {
        let mut imports = Vec::new();
        let mut files_with_imports = 0;
        for file in files_to_open(folder) {
            let text = peek::head(&file, MOST_BYTES_EACH).unwrap_or_default();
            let mut found = imports_in(&text);
            found.retain(|import| import.level > 0 || !folder::is_standard(&import.parts[0]));
            if !found.is_empty() {
                files_with_imports += 1;
            }
            imports.extend(found.into_iter().map(|import| (file.clone(), import)));
            if files_with_imports == MOST_FILES_WITH_IMPORTS {
                break;
            }
        }
        Self { folder: folder.to_owned(), imports }
    }

    /// Whether `candidate` is a package, as part of the top-level package in `top_package`.
    pub fn votes(&self, candidate: &Path, top_package: &Path) -> Votes {
        let mut disk = Disk::default();
        let mut votes = Votes::default();
        let top_name = peek::name_of(top_package);
        for (file, import) in &self.imports {
            if import.level > 0 {
                let reached = file.ancestors().nth(import.level);
                if reached.is_some_and(|reached| candidate.starts_with(reached)) {
                    votes.sure += 1;
                }
                continue;
            }
            let first = &import.parts[0];
            let second = import.parts.get(1);
            let inner = self.inner_module(file, first, &mut disk);
            if let Some(inner) = &inner
                && second.is_some_and(|second| disk.offers(inner, second))
            {
                votes.sure -= 1;
            } else if first == top_name && second.is_some_and(|s| disk.offers(top_package, s)) {
                votes.sure += 1;
            } else if inner.is_some() {
                votes.unsure -= 1;
            } else if first == top_name {
                votes.unsure += 1;
            }
        }
        votes
    }

    /// Where `name` is, if a folder between the sampled one and `file` were on `sys.path`.
    fn inner_module(&self, file: &Path, name: &str, disk: &mut Disk) -> Option<PathBuf> {
        for root in file.ancestors().skip(1).take_while(|root| root.starts_with(&self.folder)) {
            let could_be_root = root == self.folder || !disk.offers(root, "__init__");
            if could_be_root && disk.offers(root, name) && !self.imports_itself(root, name) {
                return Some(root.join(name));
            }
        }
        None
    }

    /// A `celery.py` that imports `celery` shows that the name means another package.
    fn imports_itself(&self, folder: &Path, name: &str) -> bool {
        let module = folder.join(format!("{name}.py"));
        self.imports
            .iter()
            .any(|(file, import)| import.level == 0 && import.parts[0] == name && *file == module)
    }
}

/// The folders that have been listed.
#[derive(Default)]
struct Disk(HashMap<PathBuf, Contents>);

impl Disk {
    fn offers(&mut self, folder: &Path, name: &str) -> bool {
        self.0.entry(folder.to_owned()).or_insert_with(|| Contents::of(folder)).offers(name)
    }
}

/// One file of each folder in turn, so that no crowded folder fills the sample.
fn files_to_open(top: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    let mut waiting = VecDeque::from([top.to_owned()]);
    for _ in 0..MOST_FOLDERS {
        let Some(folder) = waiting.pop_front() else {
            break;
        };
        if folder != top && !belongs_to_parent(&folder) {
            continue;
        }
        let contents = Contents::of(&folder);
        for (turn, name) in contents.files.iter().take(MOST_FILES_OPENED).enumerate() {
            files.push((turn, folder.join(name)));
        }
        let subfolders = contents.folders.iter().take(MOST_SUBFOLDERS_EACH);
        waiting.extend(subfolders.map(|name| folder.join(name)));
    }
    files.sort_by_key(|(turn, _)| *turn);
    files.into_iter().take(MOST_FILES_OPENED).map(|(_, file)| file).collect()
}

/// Environments and distributions of their own say nothing about the folder that they are in.
fn belongs_to_parent(folder: &Path) -> bool {
    if folder::has_init(folder) {
        return true;
    }
    let is_distribution = ["pyproject.toml", "setup.py"].iter().any(|f| folder.join(f).is_file());
    !is_distribution && !folder::is_made_by_tools(folder)
}

fn imports_in(text: &str) -> Vec<Import> {
    let mut imports = Vec::new();
    for statement in skim::tokens(text).split(|token| *token == Token::End) {
        match statement {
            [Token::Word("import"), names @ ..] => add_imports(0, &[], names, &mut imports),
            [Token::Word("from"), rest @ ..] => {
                let Some(end) = rest.iter().position(|token| *token == Token::Word("import"))
                else {
                    continue;
                };
                let level = rest.iter().take_while(|token| **token == Token::Sign('.')).count();
                add_imports(level, &dotted_name(&rest[..end]), &rest[end + 1..], &mut imports);
            }
            _ => {}
        }
    }
    imports
}

fn add_imports(level: usize, module: &[String], names: &[Token], imports: &mut Vec<Import>) {
    for name in names.split(|token| *token == Token::Sign(',')) {
        let mut parts = module.to_vec();
        parts.extend(dotted_name(name));
        // Only two parts are compared, so `from a.b import c, d` gets one vote.
        parts.truncate(2);
        let import = Import { level, parts };
        if (level > 0 || !import.parts.is_empty()) && imports.last() != Some(&import) {
            imports.push(import);
        }
    }
}

/// The words of `a.b as c`, up to the `as`.
fn dotted_name(tokens: &[Token]) -> Vec<String> {
    let mut parts = Vec::new();
    for token in tokens {
        match token {
            Token::Word("as") => break,
            Token::Word(word) => parts.push((*word).to_owned()),
            _ => {}
        }
    }
    parts
}
