"""What the benchmark works with: our release build, the corpus and the peers."""

import os
import shutil
import subprocess
import venv
from collections.abc import Callable
from pathlib import Path

from measure import Command

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
RELEASE = ROOT / "target/release"
WORK = ROOT / "target/benchmark"
POLICY = WORK / "plugin/release/libpolicy.so"


def made(name: str, make: Callable[[Path], object]) -> Path:
    """A folder that `make` fills the first time it is asked for."""
    folder, done = WORK / name, WORK / f"{name}.done"
    if not done.exists():
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        make(folder)
        done.touch()
    return folder


def build() -> None:
    cargo = ["cargo", "build", "--release", "--locked"]
    host = ["--package", "prose-host", "--bins", "--examples", "--target-dir", "target"]
    subprocess.run([*cargo, *host], cwd=ROOT, check=True)
    # The plugin is built by itself, as a user's is, and where `--plugin plugins/policy` will look.
    os.environ["CARGO_TARGET_DIR"] = str(POLICY.parent.parent)
    subprocess.run(cargo, cwd=ROOT / "plugins/policy", check=True)
    # Each tool takes this for the root of a repository, and so ignores our own `.gitignore`.
    (WORK / ".git").mkdir(parents=True, exist_ok=True)


def peer(name: str) -> Path:
    def install(folder: Path) -> None:
        venv.create(folder, with_pip=True)
        subprocess.run([folder / "bin/pip", "install", "-qr", HERE / "peers.txt"], check=True)

    return made("peers", install) / "bin" / name


def corpus() -> Path:
    def install(folder: Path) -> None:
        flags = ["--no-deps", "--no-compile", "--target", str(folder)]
        subprocess.run([peer("pip"), "install", *flags, "-qr", HERE / "corpus.txt"], check=True)

    return made("corpus", install)


def prose(folder: Path, *arguments: str | Path) -> Command:
    return Command([RELEASE / "prose", *arguments, "--isolated"], folder)
