//! Notebooks as one module, and writing a changed module back.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use prose_core::notebook::Notebook;
use prose_core::{Edit, Position};
use serde_json::{Value, json};

fn read(file: &str) -> Notebook {
    Notebook::read(file.into()).unwrap()
}

fn with_cells(cells: &[&str]) -> Notebook {
    let cells: Vec<Value> =
        cells.iter().map(|cell| json!({ "cell_type": "code", "source": cell })).collect();
    read(&json!({ "cells": cells }).to_string())
}

/// The file of a notebook with one cell, whose `source` is the JSON text `source`.
fn file_with(source: &str) -> String {
    format!(r#"{{"n": 1.50, "cells": [{{"source": {source}, "cell_type": "code"}}]}}"#)
}

fn replace(notebook: &Notebook, old: &str, new: &str) -> Notebook {
    let module = notebook.source().unwrap().text().replace(old, new);
    notebook.rewritten(&module).unwrap()
}

#[test]
fn what_ipython_adds_is_hidden_from_rules_and_shown_to_people() {
    for cell in [
        "%matplotlib HIDDEN",
        "!echo 'HIDDEN é",
        "!echo \\\n  HIDDEN\nx = 1",
        "if x:\n    !HIDDEN\nelse:\n\t%HIDDEN",
        "files = !HIDDEN",
        "a, b = %time HIDDEN()",
        "HIDDEN?",
        "np.*HIDDEN*??  # why",
        "?HIDDEN",
        "%%time HIDDEN\nx = 1",
        "# title\n\n%%capture HIDDEN\r\n%%time\r\n!HIDDEN\r\nx = 1",
        "  x = 1\n  !HIDDEN",
    ] {
        let notebook = with_cells(&["y = 0", cell]);
        let source = notebook.source().unwrap_or_else(|error| panic!("{cell}: {error}"));
        assert!(!source.text().contains("HIDDEN"), "{cell}");
        assert_eq!(source.text().len(), notebook.map().text().len());
        assert_eq!(&notebook.map().text()[notebook.map().cells()[1].range.clone()], cell);
    }
}

#[test]
fn python_that_looks_like_a_magic_stays() {
    for cell in [
        "x = (a\n% b\n!= c)",
        "x = a \\\n% b",
        "s = '''\n%time\n!ls\nwhy?\n'''",
        "s = 'it\\'s = %d?'",
        "x = 1  # why?",
        "x = [  # it's\n1\n% 2]",
        "time = 1\ncd = 2",
    ] {
        assert!(with_cells(&[cell]).source().unwrap().text().contains(cell), "{cell}");
    }
}

#[test]
fn cells_in_other_languages_are_passed_over() {
    let cells = ["%%bash\nls -l", "%%capture\n%%sql\nSELECT 1", "pip install x", "?", "", "x = 1"];
    let notebook = with_cells(&cells);
    let numbers: Vec<usize> = notebook.map().cells().iter().map(|cell| cell.number).collect();
    assert_eq!(numbers, [6]);

    let notebook = read(r#"{"cells": [], "metadata": {"kernelspec": {"language": "R"}}}"#);
    assert_eq!(notebook.other_language(), Some("R"));
}

#[test]
fn each_cell_must_parse_by_itself() {
    for (cells, number, row) in
        [(["x = (1,", "2)"], 1, 1), (["@cache", "def f(): pass"], 1, 1), (["x", "%%time\n)"], 2, 2)]
    {
        let notebook = with_cells(&cells);
        let error = notebook.source().err().unwrap();
        assert_eq!(notebook.map().place(error.range.start), Some((number, error.position)));
        assert_eq!(error.position.row, row);
    }
}

#[test]
fn an_offset_has_a_place_in_its_cell_and_in_the_file() {
    let notebook = read(&file_with(r#"["%%time\n", "", "s = '\u00e9\ud83e\udd80'; here"]"#));
    let offset = notebook.map().text().find("here").unwrap();
    assert_eq!(notebook.map().place(offset), Some((1, Position { row: 2, column: 11 })));
    let column = notebook.file().find("here").unwrap() + 1;
    assert_eq!(notebook.map().file_position(offset), Some(Position { row: 1, column }));
}

#[test]
fn an_edit_of_the_break_after_a_cell_has_a_twin_within_the_cell() {
    let notebook = with_cells(&["a\nb", "c"]);
    let module = notebook.source().unwrap().text().to_owned();
    let cell = notebook.map().cells()[0].range.clone();
    for (start, content, expected) in
        [(0, "", ""), (2, "", "a"), (2, "z\n", "a\nz"), (3, "z\n", "a\nbz"), (4, "z\n", "a\nb\nz")]
    {
        let edit = Edit::new(cell.start + start..cell.end + 1, content);
        let twin = notebook.map().within_cell(&edit);
        assert_eq!(&Edit::apply(&module[..cell.end], [&twin])[cell.start..], expected);
        let written = notebook.rewritten(&Edit::apply(&module, [&edit])).unwrap();
        assert_eq!(&written.map().text()[written.map().cells()[0].range.clone()], expected);
    }
}

#[test]
fn only_the_edited_bytes_change() {
    for (before, old, new, after) in [
        (r#""a = '\u00e9\/'""#, "'", "\"", r#""a = \"\u00e9\/\"""#),
        (r#""a\nb""#, "a\n", "a\nc\n", r#""a\nc\nb""#),
        ("[\n  \"a\"\n ]", "a\n", "a\nb\n", "[\n  \"a\\n\",\n  \"b\"\n ]"),
        (r#"["a\n","b\n","c"]"#, "b\n", "", r#"["a\n","c"]"#),
        (r#"["a\n","b"]"#, "b\n", "", r#"["a"]"#),
        (r#"["a\nb\nc", "c"]"#, "a", "z", r#"["z\nb\nc", "c"]"#),
        (r#"["a"]"#, "a\n", "", "[]"),
    ] {
        let changed = replace(&read(&file_with(before)), old, new);
        assert_eq!(changed.file(), file_with(after));
    }
}

#[test]
fn a_text_that_breaks_a_cell_is_not_written() {
    let notebook = with_cells(&["a = 1", "!ls\nb = 2"]);
    let module = notebook.source().unwrap().text().to_owned();
    assert!(notebook.rewritten(&module.replace("a = 1", "a = (")).is_err());
    assert!(notebook.rewritten(&module.replace('_', "")).is_err());
    assert!(notebook.rewritten("a = 1\n").is_err());
}

#[test]
fn damage_is_named() {
    for (file, cause) in [
        ("{\"cells\": [\n", "line 2"),
        ("{}", "no list of `cells`"),
        ("3", "a list of `cells`"),
        (r#"{"cells": [{"cell_type": "code", "source": [1]}]}"#, "cell 1"),
        (r#"{"nbformat": 3, "worksheets": []}"#, "version 3"),
    ] {
        let error = Notebook::read(file.into()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), ..Default::default() })]

    #[test]
    fn any_cell_is_read_without_a_panic(cell in "[a%!?='\"#(é \\\\\r\n)]{0,16}") {
        let notebook = with_cells(&[&cell, "x"]);
        if let Ok(source) = notebook.source() {
            let same = notebook.rewritten(source.text()).unwrap();
            prop_assert_eq!(same.file(), notebook.file());
        }
    }

    #[test]
    fn a_written_cell_holds_the_new_text(
        items in prop::collection::vec("[aé🦀\"\n]{0,6}", 0..4),
        new in "[aé🦀\"\n\t]{0,12}",
    ) {
        let old = format!("'''{}'''", items.concat());
        let new = format!("'''{new}'''");
        let items = [&["'''".to_owned()], &items[..], &["'''".to_owned()]].concat();
        let changed = replace(&read(&file_with(&json!(items).to_string())), &old, &new);
        let file: Value = serde_json::from_str(changed.file()).unwrap();
        let items: Vec<String> = serde_json::from_value(file["cells"][0]["source"].clone()).unwrap();
        prop_assert_eq!(items.concat(), new);
    }
}

#[test]
fn a_message_counts_lines_within_the_cell() {
    let source = with_cells(&["x\ny", "z\nheld  # fmt: skip"]).source().unwrap();
    let start = source.text().find("held").unwrap();
    let fix = vec![(start, start + 1, "w".to_owned())];
    let (checked, _) = crate::scripted::run_on("lint", "", &source, &[fix]);
    let reason = checked.findings[0].withheld.as_ref().unwrap();
    assert!(reason.contains("the directive on line 2 "), "{reason}");
}
