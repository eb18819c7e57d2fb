//! Lists the files that `prose new` writes, so that the binary carries them all.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let variable = |name| PathBuf::from(env::var_os(name).expect("cargo sets it"));
    let mut code = String::new();
    for (constant, folder, parts) in
        [("TEMPLATE", "template", &[""][..]), ("SDK", "../../plugin-api", &["Cargo.toml", "src"])]
    {
        let (mut files, root) = (Vec::new(), variable("CARGO_MANIFEST_DIR").join(folder));
        for part in parts {
            println!("cargo::rerun-if-changed={folder}/{part}");
            collect(&root.join(part), &mut files)?;
        }
        files.sort();
        code += &format!("const {constant}: &[(&str, &str)] = &[\n");
        for file in &files {
            let name =
                file.strip_prefix(&root).unwrap_or(file).to_string_lossy().replace('\\', "/");
            let path = format!("/{folder}/{name}");
            let text = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))");
            let _ = writeln!(code, "    ({name:?}, {text}),");
        }
        code += "];\n";
    }
    fs::write(variable("OUT_DIR").join("embedded.rs"), code)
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
