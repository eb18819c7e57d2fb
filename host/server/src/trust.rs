//! Which folders may have native plugins built and loaded. No file has a say in it.

use super::client::Client;
use super::settings::Trusted;
use lsp_server::RequestId;
use serde_json::Value;
use std::path::{Path, PathBuf};

const YES: &str = "Trust";
const NO: &str = "Do not trust";

pub struct Trust {
    pub setting: Trusted,
    /// A folder is asked about once in a session.
    questions: Vec<Question>,
}

struct Question {
    id: RequestId,
    folder: PathBuf,
    granted: bool,
}

/// Without links and `..`, by which a path could seem to lie in a trusted folder.
pub fn real(folder: &Path) -> Option<PathBuf> {
    folder.canonicalize().ok()
}

impl Trust {
    pub fn new(setting: Trusted) -> Self {
        Self { setting, questions: Vec::new() }
    }

    /// Whether `folder` is trusted now. If nobody has said, the user is asked.
    pub fn allows(&mut self, folder: &Path, in_workspace: bool, client: &Client) -> bool {
        let Some(folder) = real(folder) else { return false };
        let is_set = match &self.setting {
            Trusted::Nothing => return false,
            Trusted::Workspace => in_workspace,
            Trusted::Folders(list) => {
                list.iter().filter_map(|one| real(one)).any(|one| folder.starts_with(one))
            }
        };
        if is_set || self.questions.iter().any(|one| one.granted && folder.starts_with(&one.folder))
        {
            return true;
        }
        if !self.questions.iter().any(|one| one.folder == folder) {
            let text = format!(
                "{} has native plugins, which run as programs with your rights. Do you trust it? \
                 (The `trusted` setting answers for good.)",
                folder.display()
            );
            self.questions.push(Question {
                id: client.ask(&text, &[YES, NO]),
                folder,
                granted: false,
            });
        }
        false
    }

    /// Takes a response, and says whether it makes a folder trusted.
    pub fn hear(&mut self, id: &RequestId, choice: &Value) -> bool {
        self.questions.iter_mut().find(|one| one.id == *id).is_some_and(|question| {
            question.granted = choice["title"] == YES;
            question.granted
        })
    }
}
