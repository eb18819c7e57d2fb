//! Reads where setuptools looks for packages, from `pyproject.toml`, `setup.cfg` and `setup.py`.

use std::collections::HashMap;

use toml::{Table, Value};

use crate::workspace::skim::{self, Token};

/// The settings that say which folder becomes which package.
#[derive(Default)]
pub(super) struct Setuptools {
    /// The distribution's name.
    pub name: Option<String>,
    /// Pairs of a package and its folder. The package `""` stands for the import root.
    pub package_dir: Vec<(String, String)>,
    /// Dotted names, or patterns of them such as `acme.*`.
    pub packages: Vec<String>,
    /// The folders that a search for packages starts in.
    pub search_folders: Vec<String>,
    /// Whether that search takes folders without an `__init__.py`.
    pub finds_namespaces: bool,
}

impl Setuptools {
    /// Adds the table `[tool.setuptools]`.
    pub fn read_table(&mut self, table: &Table) {
        if let Some(Value::Table(folders)) = table.get("package-dir") {
            for (package, folder) in folders {
                if let Some(folder) = folder.as_str() {
                    self.package_dir.push((package.clone(), folder.to_owned()));
                }
            }
        }
        let packages = table.get("packages");
        self.packages.extend(strings(packages));
        if let Some(find) = packages.and_then(|packages| packages.get("find")) {
            self.search_folders.extend(strings(find.get("where")));
            self.packages.extend(strings(find.get("include")));
            self.finds_namespaces = find.get("namespaces") != Some(&Value::Boolean(false));
        }
    }

    /// Adds the text of a `setup.cfg`, and says whether it describes a distribution.
    pub fn read_setup_cfg(&mut self, text: &str) -> bool {
        let mut is_distribution = false;
        for IniOption { section, key, values } in ini_options(text) {
            match (section, key) {
                ("metadata", "name") => self.name = values.into_iter().next(),
                ("options", "package_dir") => {
                    for value in values {
                        let (package, folder) = value.split_once('=').unwrap_or(("", &value));
                        self.package_dir.push((package.trim().into(), folder.trim().into()));
                    }
                }
                ("options", "packages") if values == ["find:"] => {}
                ("options", "packages") if values == ["find_namespace:"] => {
                    self.finds_namespaces = true;
                }
                ("options" | "files", "packages") | ("options.packages.find", "include") => {
                    self.packages.extend(values);
                }
                ("options.packages.find", "where") => self.search_folders.extend(values),
                _ => continue,
            }
            is_distribution = true;
        }
        is_distribution
    }

    /// Adds the literal arguments in a `setup.py`, and says whether it describes a distribution.
    pub fn read_setup_py(&mut self, text: &str) -> bool {
        let tokens = with_constants_filled_in(skim::tokens(text));
        let uses_tool = tokens.iter().any(|token| {
            matches!(token, Token::Word("setuptools" | "distutils" | "skbuild" | "ez_setup"))
        });
        let Some(arguments) = skim::calls(&tokens, "setup").pop().filter(|_| uses_tool) else {
            return false;
        };
        if let [Token::Text(name), ..] = value_of(arguments, "name") {
            self.name = Some(name.clone());
        }
        let folders = skim::bracketed(value_of(&tokens, "package_dir"));
        self.package_dir.extend(skim::string_pairs(folders));
        self.packages.extend(listed_strings(value_of(&tokens, "packages")));
        for arguments in skim::calls(&tokens, "find_packages") {
            self.read_search(arguments);
        }
        for arguments in skim::calls(&tokens, "find_namespace_packages") {
            self.read_search(arguments);
            self.finds_namespaces = true;
        }
        true
    }

    fn read_search(&mut self, arguments: &[Token]) {
        for candidate in [arguments, value_of(arguments, "where")] {
            if let [Token::Text(folder)] | [Token::Text(folder), Token::Sign(','), ..] = candidate {
                self.search_folders.push(folder.clone());
            }
        }
        self.packages.extend(listed_strings(value_of(arguments, "include")));
    }
}

/// A TOML string, or the strings of an array.
pub(super) fn strings(value: Option<&Value>) -> Vec<String> {
    match value {
        Some(Value::String(text)) => vec![text.clone()],
        Some(Value::Array(items)) => {
            items.iter().filter_map(Value::as_str).map(Into::into).collect()
        }
        _ => Vec::new(),
    }
}

struct IniOption<'a> {
    section: &'a str,
    key: &'a str,
    /// Split at line ends and commas.
    values: Vec<String>,
}

fn ini_options(text: &str) -> Vec<IniOption<'_>> {
    let mut options = Vec::new();
    let mut section = "";
    for line in text.lines() {
        let mut value = line.trim();
        if value.is_empty() || value.starts_with(['#', ';']) {
            continue;
        }
        if let Some(header) = line.strip_prefix('[') {
            section = header.trim_end().trim_end_matches(']');
            continue;
        }
        let continues = line.starts_with([' ', '\t']);
        if !continues && let Some((key, rest)) = line.split_once(['=', ':']) {
            options.push(IniOption { section, key: key.trim(), values: Vec::new() });
            value = rest;
        }
        if let Some(option) = options.last_mut() {
            let items = value.split(',').map(str::trim).filter(|item| !item.is_empty());
            option.values.extend(items.map(String::from));
        }
    }
    options
}

/// Replaces each use of a name that a statement such as `ROOT = "src"` has set.
fn with_constants_filled_in(mut tokens: Vec<Token>) -> Vec<Token> {
    const LONGEST_PATH: usize = 256;
    let mut constants = HashMap::new();
    for statement in tokens.split(|token| *token == Token::End) {
        if let [Token::Word(name), Token::Sign('='), Token::Text(value)] = statement
            && value.len() <= LONGEST_PATH
        {
            constants.insert(*name, value.clone());
        }
    }
    for index in 0..tokens.len() {
        let is_assigned = tokens.get(index + 1) == Some(&Token::Sign('='));
        if !is_assigned
            && let Token::Word(name) = tokens[index]
            && let Some(value) = constants.get(name)
        {
            tokens[index] = Token::Text(value.clone());
        }
    }
    tokens
}

/// The tokens from the first value that `key=…` or `"key": …` gives, unless that is just a name.
fn value_of<'t, 'a>(tokens: &'t [Token<'a>], key: &str) -> &'t [Token<'a>] {
    for start in 0..tokens.len() {
        let value = match &tokens[start..] {
            [Token::Word(name), Token::Sign('='), value @ ..] if *name == key => value,
            [Token::Text(name), Token::Sign(':'), value @ ..] if name == key => value,
            _ => continue,
        };
        if !matches!(value.first(), Some(Token::Word(_))) {
            return value;
        }
    }
    &[]
}

/// The plain strings in the list or tuple that `tokens` starts with.
fn listed_strings(tokens: &[Token]) -> Vec<String> {
    let mut strings = Vec::new();
    for item in skim::bracketed(tokens).split(|token| *token == Token::Sign(',')) {
        if let [Token::Text(text)] = item {
            strings.push(text.clone());
        }
    }
    strings
}
