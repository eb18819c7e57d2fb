//! What the editor can do, and what the server offers.

use gen_lsp_types::{self as lsp, CodeActionKind, PositionEncodingKind};
use serde_json::Value;

pub const FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.prose");
/// VS Code asks for this once when it saves a notebook, and for [`FIX_ALL`] once for each cell.
pub const FIX_NOTEBOOK: CodeActionKind = CodeActionKind::new("notebook.source.fixAll.prose");

/// What a position's `character` counts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    fn named(name: &Value) -> Option<Self> {
        [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|one| name == one.kind().as_str())
    }

    fn kind(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }
}

/// The editor's capabilities, as far as they matter here.
#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub encoding: Encoding,
    pub gives_settings: bool,
    pub versioned_edits: bool,
    /// It asks for an action's edit once the user has chosen the action.
    pub resolves_edits: bool,
    pub shows_progress: bool,
    pub markdown_hover: bool,
    pub markdown_completion: bool,
}

impl Abilities {
    /// Each is read by itself, so that one malformed capability does not cost the others.
    pub fn new(capabilities: &Value) -> Self {
        let workspace = &capabilities["workspace"];
        let document = &capabilities["textDocument"];
        let actions = &document["codeAction"];
        let mut encodings = items(&capabilities["general"]["positionEncodings"]).iter();
        Self {
            encoding: encodings.find_map(Encoding::named).unwrap_or_default(),
            gives_settings: workspace["configuration"] == true,
            versioned_edits: workspace["workspaceEdit"]["documentChanges"] == true,
            resolves_edits: actions["dataSupport"] == true
                && lists(&actions["resolveSupport"]["properties"], "edit"),
            shows_progress: capabilities["window"]["workDoneProgress"] == true,
            markdown_hover: lists(&document["hover"]["contentFormat"], "markdown"),
            markdown_completion: lists(
                &document["completion"]["completionItem"]["documentationFormat"],
                "markdown",
            ),
        }
    }
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn lists(list: &Value, wanted: &str) -> bool {
    items(list).iter().any(|item| item == wanted)
}

/// The result of `initialize`.
pub fn introduction(abilities: Abilities) -> lsp::InitializeResult {
    let text_sync = lsp::TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(lsp::TextDocumentSyncKind::Incremental),
        save: Some(lsp::SaveOptions { include_text: Some(false) }.into()),
        ..Default::default()
    };
    // The protocol lets `notebook` be left out, but clients built on pygls cannot read that.
    let python_cells = lsp::NotebookDocumentFilterWithNotebook {
        notebook: lsp::Notebook::String("*".to_owned()),
        cells: Some(vec![lsp::NotebookCellLanguage { language: "python".to_owned() }]),
    };
    let notebook_sync = lsp::NotebookDocumentSyncOptions {
        notebook_selector: vec![python_cells.into()],
        save: Some(true),
    };
    let actions = lsp::CodeActionOptions {
        code_action_kinds: Some(vec![CodeActionKind::QuickFix, FIX_ALL, FIX_NOTEBOOK]),
        resolve_provider: Some(true),
        ..Default::default()
    };
    let completion = lsp::CompletionOptions {
        trigger_characters: Some(vec!["[".to_owned(), ",".to_owned()]),
        ..Default::default()
    };
    let folders = lsp::WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(true.into()),
    };
    let capabilities = lsp::ServerCapabilities {
        position_encoding: Some(abilities.encoding.kind()),
        text_document_sync: Some(text_sync.into()),
        notebook_document_sync: Some(notebook_sync.into()),
        code_action_provider: Some(actions.into()),
        document_formatting_provider: Some(true.into()),
        completion_provider: Some(completion),
        hover_provider: Some(true.into()),
        workspace: Some(lsp::WorkspaceOptions {
            workspace_folders: Some(folders),
            ..Default::default()
        }),
        ..Default::default()
    };
    let version = Some(env!("CARGO_PKG_VERSION").to_owned());
    let server_info = Some(lsp::ServerInfo { name: "prose".to_owned(), version });
    lsp::InitializeResult { capabilities, server_info }
}
