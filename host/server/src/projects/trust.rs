//! Which folders may have their code run as plugins. No file has a say in it.

use crate::protocol::client::Client;
use crate::protocol::settings::Trusted;
use lsp_server::RequestId;
use prose_engine::files::resolve_links;
use serde_json::Value;
use std::path::{Path, PathBuf};

const YES: &str = "Trust";
const NO: &str = "Do not trust";

pub struct Trust {
    pub setting: Trusted,
    /// The folders that the editor has open.
    pub open_folders: Vec<PathBuf>,
    /// The roots of their configurations. One may stand above its folder, and counts as open too.
    pub open_roots: Vec<PathBuf>,
    /// A folder is asked about once in a session.
    questions: Vec<Question>,
    client: Client,
}

struct Question {
    id: RequestId,
    folder: PathBuf,
    is_granted: bool,
}

impl Trust {
    pub fn new(setting: Trusted, client: Client) -> Self {
        let questions = Vec::new();
        Self { setting, open_folders: Vec::new(), open_roots: Vec::new(), questions, client }
    }

    /// Whether the setting or an earlier answer covers `folder`.
    pub fn covers(&self, folder: &Path) -> bool {
        // With links or `..`, a path could only seem to lie in a trusted folder.
        let Ok(folder) = resolve_links(folder) else { return false };
        let is_set = match &self.setting {
            Trusted::Nothing => return false,
            Trusted::Workspace => {
                is_in_any(&folder, &self.open_folders) || self.open_roots.contains(&folder)
            }
            Trusted::Folders(listed) => is_in_any(&folder, listed),
        };
        is_set || self.questions.iter().any(|one| one.is_granted && folder.starts_with(&one.folder))
    }

    /// Whether `folder` is trusted now. If nobody has said, the user is asked.
    pub fn covers_or_ask(&mut self, folder: &Path) -> bool {
        if self.covers(folder) {
            return true;
        }
        let Ok(folder) = resolve_links(folder) else { return false };
        let was_asked = self.questions.iter().any(|question| question.folder == folder);
        if self.setting != Trusted::Nothing && !was_asked {
            let text = format!(
                "{} has plugins that run as programs with your rights. Do you trust it? \
                 (The `trusted` setting answers for good.)",
                folder.display()
            );
            let id = self.client.ask(&text, &[YES, NO]);
            self.questions.push(Question { id, folder, is_granted: false });
        }
        false
    }

    /// Takes a response, and says whether it makes a folder trusted.
    pub fn hear(&mut self, id: &RequestId, choice: &Value) -> bool {
        let Some(question) = self.questions.iter_mut().find(|question| question.id == *id) else {
            return false;
        };
        question.is_granted = choice["title"] == YES;
        question.is_granted
    }
}

fn is_in_any(real_folder: &Path, outer_folders: &[PathBuf]) -> bool {
    let mut real_outer = outer_folders.iter().filter_map(|outer| resolve_links(outer).ok());
    real_outer.any(|outer| real_folder.starts_with(outer))
}
