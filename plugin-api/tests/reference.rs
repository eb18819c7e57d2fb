//! Generates `docs/nodes.md` from the table of kinds, and checks that the page is current.

use prose_plugin_api::abi::{KindReference, REFERENCE};
use std::{env, fs};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/nodes.md");

const HEAD: &str = r#"<!-- Generated from plugin-api/src/tree/table.rs. To renew it:
     UPDATE_DOCS=1 cargo test -p prose-plugin-api --test reference -->

# Nodes

This page lists the kinds of node in the syntax tree, for [rules written in Rust](writing-plugins.md).
Kinds and fields have the same names as in Python's `ast` module. To see the tree of your own code, run
`prose tree FILE`.

Each kind has a type in `prose_plugin_api::prelude`, with a method for each field:

```rust
for call in file.nodes::<Call>() {                  // every call in the file
    let function = call.func();                     // a `Node`, which may be of any kind
    if let Some(name) = function.cast::<Name>() {   // a `Name`, if it is one
        out.report(name, format!("this calls {}", name.id()));
    }
}
```

- Every type also has the methods of `Node`, such as `parent()` and `text()`.
- The tables list child nodes only. Other values have methods too, such as `id()`, `op()`, `ctx()`,
  `literal()` and `level()`. `cargo doc --open -p prose-plugin-api` lists them all.
- If a later `prose` has a kind that your plugin's SDK does not know, its kind is `Kind::Unknown`.
"#;

const GROUPS: [(&str, &str); 4] = [
    ("Statement", "Statements"),
    ("Expression", "Expressions"),
    ("Pattern", "Patterns of `match`"),
    ("Part", "Parts of other nodes"),
];

fn link(view: &str) -> String {
    let row = REFERENCE.iter().find(|row| row.view == view);
    row.map_or(format!("`{view}`"), |_| format!("[`{view}`](#{})", view.to_lowercase()))
}

/// A doc comment as plain Markdown: rustdoc's links lead nowhere from here.
fn prose(comment: &str) -> String {
    let mut pieces = comment.trim().split("[`");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let Some((name, rest)) = piece.split_once("`]") else {
            text += &format!("[`{piece}");
            continue;
        };
        let with_target = rest.strip_prefix('(').and_then(|rest| rest.split_once(')'));
        text += &link(name);
        text += with_target.map_or(rest, |(_, after)| after);
    }
    text
}

fn section(row: &KindReference) -> String {
    let mut text = format!("\n### {}\n\n{}\n", row.view, prose(row.documentation));
    if row.kinds.iter().any(|kind| kind.name() != row.view) {
        let kinds: Vec<_> = row.kinds.iter().map(|kind| format!("`{}`", kind.name())).collect();
        text += &format!("\n`prose tree` shows it as {}.\n", kinds.join(" or "));
    }
    if !row.fields.is_empty() {
        text += "\n| Field | Gives | Meaning |\n|---|---|---|\n";
    }
    for [method, count, view, meaning] in row.fields {
        let count = match *count {
            "maybe" => "`Option` of ",
            "many" => "iterator of ",
            _ => "",
        };
        let meaning = prose(meaning).replace('|', "\\|");
        text += &format!("| `{method}()` | {count}{} | {meaning} |\n", link(view));
    }
    text
}

#[test]
fn the_page_of_nodes_is_current() {
    let mut page = HEAD.to_owned();
    for (group, title) in GROUPS {
        let rows = REFERENCE.iter().filter(|row| row.group == group);
        let index: Vec<_> = rows.clone().map(|row| link(row.view)).collect();
        page += &format!("\n## {title}\n\n{}\n", index.join(", "));
        page.extend(rows.map(section));
    }
    assert_eq!(page.matches("\n### ").count(), REFERENCE.len(), "a group is left out");
    if env::var_os("UPDATE_DOCS").is_some() {
        fs::write(PAGE, &page).unwrap();
    }
    let written = fs::read_to_string(PAGE).unwrap().replace("\r\n", "\n");
    assert!(written == page, "docs/nodes.md is stale: run this test with UPDATE_DOCS=1");
}
