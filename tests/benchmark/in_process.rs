//! `prose check` with no worker processes, for the benchmark to compare with.
//!
//! `in-process LIBRARY|linked SLUGS PATH` prints the number of findings under PATH.

use mimalloc::MiMalloc;
use prose_core::{ArenaAllocator, Config, Pipeline, Plugin, Source, encoding};
use std::error::Error;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[global_allocator]
#[allow(unsafe_code)]
// SAFETY: It is the global allocator.
static ALLOCATOR: ArenaAllocator<MiMalloc> = unsafe { ArenaAllocator::new(MiMalloc) };

fn python_files(path: PathBuf, is_folder: bool, found: &mut Vec<PathBuf>) -> std::io::Result<()> {
    if is_folder {
        for entry in std::fs::read_dir(path)? {
            let entry = entry?;
            python_files(entry.path(), entry.file_type()?.is_dir(), found)?;
        }
    } else if path.extension().is_some_and(|end| end == "py" || end == "pyi") {
        found.push(path);
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().collect();
    let [_, plugin, slugs, path] = &arguments[..] else {
        return Err("usage: in-process LIBRARY|linked SLUGS PATH".into());
    };
    let plugin = match plugin.as_str() {
        "linked" => Plugin::linked(policy::PLUGIN),
        library => Plugin::load(library.as_ref())?,
    };
    let mut config = Config::default();
    config.select(slugs.split(','));
    let pipeline = Pipeline::new(&[plugin], &config)?;
    let mut files = Vec::new();
    python_files(path.into(), std::fs::metadata(path)?.is_dir(), &mut files)?;

    let (next, findings) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let work = || {
        while let Some(file) = files.get(next.fetch_add(1, Relaxed)) {
            let text = encoding::decode(std::fs::read(file).unwrap()).unwrap();
            let report = pipeline.check(&Source::parse(text).unwrap());
            findings.fetch_add(report.findings.len(), Relaxed);
        }
    };
    let threads = std::thread::available_parallelism()?.get().min(files.len());
    std::thread::scope(|scope| {
        (1..threads).for_each(|_| drop(scope.spawn(work)));
        work();
    });
    println!("{}", findings.into_inner());
    Ok(())
}
