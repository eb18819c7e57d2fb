//! Tells Python files from others, by their names and their `#!` lines.

use std::ffi::OsStr;
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// Extensions of other languages and of data formats, in lower case.
const OTHER_EXTENSIONS: &str = "\
    7z a adoc asm avro awk bash bat bats bib bin bmp bz2 c cc cer cfg cjs clj cmake cmd conf cpp \
    crt cs csh css csv cts cu cue cuh cxx d dart dat db desktop diff dll doc dockerfile \
    dockerignore docx dot dylib edn egg ejs el elm env eot erb erl ex exe exs f f90 fish flac \
    gemspec geojson gif gitignore glsl go gql gradle graphql groovy gz h h5 hbs hcl hh hpp hs \
    htm html http ico in ini ipp j2 jar java jinja jinja2 jl jpeg jpg js json json5 jsonc jsonl \
    jsonnet jsp jsx key ksh kt kts less lisp list lock log lst lua m m4 mak mako map markdown md \
    mdx mjs mk ml mm mo mod mojo mp3 mp4 mts mustache ndjson nim nix npy npz nu o ogg onnx org \
    otf parquet patch pdf pem php pickle pkl pl plist pm png po pot pptx properties proto ps1 \
    psm1 pth pub pxd pxi pyc pyd pyo pyx pyz qmd r rake rb rmd robot rprofile rs rst rtf ru sass \
    sbt scala scm scss sed service sh snap so socket sql sqlite sqlite3 styl sum svelte svg \
    swift tar tcl template tex tf tfvars tgz thrift tif tiff timer tmpl toml tpl ts tsv tsx ttf \
    txt typed ui v vars vb vbs vim vue wasm wav webm webp whl woff woff2 xhtml xls xlsx xml xsd \
    xsl xslt xz yaml yml zig zip zsh zst";

/// Names of other files, in lower case. Anything may follow after a dot, as in `.env.local`.
const OTHER_NAMES: &str = "\
    .babelrc .bash_profile .bashrc .bazelrc .clang-format .condarc .coverage .coveragerc \
    .dockerignore .ds_store .editorconfig .env .envrc .eslintignore .eslintrc .flake8 .flaskenv \
    .git-blame-ignore-revs .gitattributes .gitconfig .gitignore .gitkeep .gitmodules .htaccess \
    .ignore .mailmap .netrc .node-version .npmignore .npmrc .nvmrc .prettierignore .prettierrc \
    .profile .pycodestyle .pydocstyle .pylintrc .pypirc .python-version .ruby-version .secrets \
    .style .tool-versions .yamllint .zprofile .zshenv .zshrc authors brewfile caddyfile \
    changelog changes codeowners containerfile contributing contributors copying copyright \
    crontab dockerfile earthfile gemfile gnumakefile history jenkinsfile justfile kconfig \
    licence license license-apache license-mit maintainers makefile news notice pipfile pkg-info \
    podfile procfile pylintrc rakefile readme thanks todo vagrantfile version";

/// Endings that say nothing of the language: that of `deploy.sh.bak` is that of `deploy.sh`.
const COPY_EXTENSIONS: &str = "bak default dist example local old orig sample";

/// Programs that run a Python file, beside those with `python` in their names.
const PYTHON_RUNNERS: &str =
    "conda graalpy hatch jython pdm pipenv pipx pixi poetry py pypy pytest scons uv uvx";

/// Whether a walk takes a file of this name as Python.
pub fn is_python(name: &OsStr) -> bool {
    let bytes = name.as_encoded_bytes();
    let has_extension = [&b".py"[..], b".pyi", b".pyw"].iter().any(|end| bytes.ends_with(end));
    has_extension && !is_leftover(name)
}

pub fn is_notebook(name: &OsStr) -> bool {
    name.as_encoded_bytes().ends_with(b".ipynb") && !is_leftover(name)
}

/// Emacs marks a file that is being edited with a dangling link, `.#name.py`, and macOS keeps
/// attributes in a binary `._name.py` on other file systems.
fn is_leftover(name: &OsStr) -> bool {
    matches!(name.as_encoded_bytes(), [b'.', b'#' | b'_', ..])
}

/// Whether a regular file is plainly in another language, or is data.
pub(super) fn is_foreign(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    if is_python(name.as_ref()) || is_notebook(name.as_ref()) {
        return false;
    }
    match interpreter_line(path) {
        Some(line) => !runs_python(&line),
        None => has_foreign_name(&name),
    }
}

fn has_foreign_name(name: &str) -> bool {
    if let Some((original, extension)) = name.rsplit_once('.') {
        if is_among(extension, COPY_EXTENSIONS) {
            return has_foreign_name(original);
        }
        if is_among(extension, OTHER_EXTENSIONS) {
            return true;
        }
    }
    let second_dot = name.char_indices().skip(1).find(|&(_, letter)| letter == '.');
    let stem = second_dot.map_or(name, |(offset, _)| &name[..offset]);
    // `version.bzl` is code, and `VERSION` is not.
    let takes_suffix = stem.starts_with('.') || stem.ends_with("file");
    (stem == name || takes_suffix) && is_among(stem, OTHER_NAMES)
}

/// What follows `#!` on the file's first line.
fn interpreter_line(path: &Path) -> Option<String> {
    let mut head = Vec::new();
    File::open(path).ok()?.take(256).read_to_end(&mut head).ok()?;
    let head = String::from_utf8_lossy(&head);
    let line = head.trim_start_matches('\u{feff}').strip_prefix("#!")?.lines().next()?;
    // `#![…]` is an attribute of Rust, and `#!!!` a comment.
    let names_a_program = line.trim_start().starts_with(|c: char| c == '/' || c.is_alphabetic());
    names_a_program.then(|| line.to_lowercase())
}

fn runs_python(line: &str) -> bool {
    for word in line.split_whitespace() {
        let program = word.rsplit(['/', '\\']).next().unwrap_or(word);
        let without_version = program.trim_end_matches(|c: char| c == '.' || c.is_ascii_digit());
        if program.contains("python") || is_among(without_version, PYTHON_RUNNERS) {
            return true;
        }
    }
    false
}

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scratch::Scratch;

    fn is_foreign_with(name: &str, text: &str) -> bool {
        let tree = Scratch::new("");
        tree.write(name, text);
        is_foreign(&tree.join(name))
    }

    #[test]
    fn other_languages_and_data_are_told_by_name() {
        for name in [
            "a.sh",
            "a.sh.bak",
            "A.JSON",
            ".env",
            ".env.local",
            "prod.env",
            "Makefile",
            "Dockerfile.dev",
        ] {
            assert!(is_foreign_with(name, "a = 1\n"), "{name}");
        }
        for name in [
            "tool",
            "a.py.bak",
            "defs.bzl",
            "version.bzl",
            "SConstruct",
            "BUILD",
            "app.wsgi",
            ".pythonrc",
        ] {
            assert!(!is_foreign_with(name, "a = 1\n"), "{name}");
        }
    }

    #[test]
    fn the_interpreter_decides_unless_the_name_ends_in_py() {
        assert!(is_foreign_with("deploy", "#!/usr/bin/env bash\n"));
        assert!(is_foreign_with("deploy", "#! /opt/python-tools/bin/node\r\n"));
        assert!(!is_foreign_with("deploy.py", "#!/bin/sh\n"));
        assert!(!is_foreign_with("odd.sh", "#!/usr/bin/python3.12 -u\n"));
        assert!(!is_foreign_with("tool", "#!/usr/bin/env -S uv run --script\n"));
        assert!(!is_foreign_with("tool", "#!/usr/bin/env pypy3\n"));
    }
}
