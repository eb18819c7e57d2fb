//! Finds the configurations above a member that it inherits from.

use super::config_file::{Chain, config_path};
use std::path::Path;
use std::sync::Arc;

/// `own`, after the root that lists it as a member, after that root's own root, and so on.
pub(super) fn with_roots(own: Chain, here: &Path) -> Vec<Arc<Chain>> {
    let mut chains = vec![Arc::new(own)];
    while let Some(root) = root_of(&chains[0], here) {
        chains.insert(0, Arc::new(root));
    }
    chains
}

fn root_of(member: &Chain, here: &Path) -> Option<Chain> {
    let member = member.own();
    let mut folder = member.folder();
    while !folder.join(".git").exists() {
        folder = folder.parent()?;
        let Some(path) = config_path(folder) else { continue };
        if belongs_to_another_user(&path, &member.path) {
            continue;
        }
        if let Ok(Some(root)) = Chain::in_folder(folder, here)
            && root.lists(member.folder())
        {
            return Some(root);
        }
    }
    None
}

/// Anyone can put a file in `/tmp`. But a checkout that is all another user's, as in a container,
/// is one project: its owner could as well have written the member's file.
#[cfg(unix)]
fn belongs_to_another_user(root: &Path, member: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;

    let us = rustix::process::geteuid().as_raw();
    let members_owner = member.metadata().map_or(us, |metadata| metadata.uid());
    // Both a link and the file that it leads to must be of a known owner.
    for metadata in [root.symlink_metadata(), root.metadata()] {
        let Ok(metadata) = metadata else { return true };
        if metadata.uid() != us && metadata.uid() != members_owner {
            return true;
        }
    }
    false
}

#[cfg(not(unix))]
fn belongs_to_another_user(_root: &Path, _member: &Path) -> bool {
    false
}
