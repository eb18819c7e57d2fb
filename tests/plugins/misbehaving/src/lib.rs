//! A plugin whose rules fail in every way that the host must survive.
//!
//! Each rule acts only on a name that spells its slug, so `segfault` crashes on a file that holds
//! the name `segfault` and on no other.

use prose_plugin_api::prelude::*;
use prose_plugin_api::{Description, Setup, SetupError};
use std::io::Read;
use std::time::Duration;

type Act = fn(Name, &mut Findings);

const RULES: &[(&str, Act)] = &[
    ("panic", |_, _| panic!("no such thing")),
    ("segfault", |_, _| segfault()),
    ("abort", |_, _| std::process::abort()),
    ("exit", |_, _| std::process::exit(0)),
    ("overflow", |_, out| _ = out.report(0..recurse(1), "")),
    ("hang", |_, _| hang()),
    ("slow", |_, _| std::thread::sleep(Duration::from_millis(300))),
    ("crawl", crawl),
    ("noisy", noisy),
    ("meddle", |name, _| std::fs::write(name.file().path(), "saved = 'meanwhile'\n").unwrap()),
    ("out-of-bounds", |name, out| _ = out.report(0..name.file().text().len() + 1, "")),
    ("backwards", |name, out| _ = out.report(name.end()..name.start(), "")),
    ("inside-character", |name, out| {
        let at = name.file().text().find('é').unwrap_or_default();
        offer(name, out, Fix::new().insert(at + 1, "x"));
    }),
    ("overlapping", |name, out| offer(name, out, Fix::new().replace(name, "a").replace(name, "b"))),
    ("broken-fix", |name, out| offer(name, out, Fix::new().replace(name, "("))),
    ("ping", |name, out| offer(name, out, Fix::new().replace(name, "pong"))),
    ("pong", |name, out| offer(name, out, Fix::new().replace(name, "ping"))),
    ("grow", |name, out| offer(name, out, Fix::new().insert(name.end(), " + 1"))),
    ("double", |name, out| offer(name, out, Fix::new().replace(name, "double, double"))),
    ("changes-tree", |name, out| offer(name, out, Fix::new().replace(name, "other"))),
    ("escapes", |name, out| _ = out.report(name, "\x1b[2J\u{9b}\r\n::error::forged")),
];

fn offer(name: Name, out: &mut Findings, fix: Fix) {
    out.report(name, "change this").safe_fix(fix);
}

fn segfault() {
    // Unsound on purpose: nothing is mapped at this address.
    unsafe { std::ptr::without_provenance_mut::<u8>(8).write_volatile(0) }
}

fn recurse(depth: usize) -> usize {
    let frame = std::hint::black_box([depth; 512]);
    if frame[0] == 0 { 0 } else { recurse(depth + 1) + frame[1] }
}

fn hang() {
    eprintln!("hanging in process {}", std::process::id());
    loop {
        std::thread::sleep(Duration::from_secs(1));
    }
}

/// Takes its time, and deletes the file's last line: `format` runs it once for each line below it.
fn crawl(name: Name, out: &mut Findings) {
    std::thread::sleep(Duration::from_millis(300));
    if let Some(last) = name.file().lines().next_back()
        && last != name.line()
    {
        offer(name, out, Fix::new().delete(last.full_range()));
    }
}

fn noisy(name: Name, out: &mut Findings) {
    println!("{{\"noise\": \"on stdout\"}}\x1b[2J");
    eprintln!("noise on stderr");
    let read = std::io::stdin().read_to_end(&mut Vec::new());
    out.report(name, format!("read {read:?}"));
}

/// Misbehaviour while loading, chosen by the plugin's options.
#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Options {
    load: Option<String>,
    /// Rules with these slugs, in place of the usual ones.
    slugs: Option<Vec<String>>,
}

fn setup(setup: &mut Setup) -> Result<(), SetupError> {
    let options: Options = setup.plugin_options()?;
    match options.load.as_deref() {
        Some("segfault") => segfault(),
        Some("exit") => std::process::exit(0),
        Some("panic") => panic!("not today"),
        Some("print") => println!("loading"),
        _ => {}
    }
    if let Some(slugs) = options.slugs {
        for slug in slugs {
            setup.add(Description::new(slug, "Does nothing."), |_, _| {});
        }
        return Ok(());
    }
    for &(slug, act) in RULES {
        let mut description = Description::new(slug, "Misbehaves.");
        if slug == "changes-tree" {
            description.stage = Stage::Layout;
        }
        let trigger = slug.replace('-', "_");
        setup.add(description, move |file, out| {
            for name in file.nodes::<Name>().filter(|name| name.id() == trigger) {
                act(name, out);
            }
        });
    }
    Ok(())
}

export_plugin!("misbehaving", setup: setup);
