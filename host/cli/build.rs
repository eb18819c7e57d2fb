//! Lists the files that `prose new` writes, so that the binary carries them all.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let template = constant("TEMPLATE", "template", &[""])?;
    let sdk = constant("SDK", "../../plugin-api", &["Cargo.toml", "src"])?;
    fs::write(folder_in("OUT_DIR").join("embedded.rs"), template + &sdk)
}

fn folder_in(variable: &str) -> PathBuf {
    env::var_os(variable).expect("cargo sets it").into()
}

/// The code of a constant that holds the name and text of each file in these `parts` of `folder`.
fn constant(constant: &str, folder: &str, parts: &[&str]) -> io::Result<String> {
    let root = folder_in("CARGO_MANIFEST_DIR").join(folder);
    let mut files = Vec::new();
    for part in parts {
        println!("cargo::rerun-if-changed={folder}/{part}");
        collect(&root.join(part), &mut files)?;
    }
    files.sort();

    let mut code = format!("const {constant}: &[(&str, &str)] = &[\n");
    for file in &files {
        let name = file.strip_prefix(&root).unwrap_or(file).to_string_lossy().replace('\\', "/");
        let path = format!("/{folder}/{name}");
        let text = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))");
        let _ = writeln!(code, "    ({name:?}, {text}),");
    }
    code += "];\n";
    Ok(code)
}

fn collect(path: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    if !path.is_dir() {
        files.push(path.to_owned());
        return Ok(());
    }
    for entry in fs::read_dir(path)? {
        let path = entry?.path();
        // Editors and tools leave hidden files about. The template's own end in `.in`.
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if name.ends_with(".in") || !(name.starts_with('.') || name == "__pycache__") {
            collect(&path, files)?;
        }
    }
    Ok(())
}
