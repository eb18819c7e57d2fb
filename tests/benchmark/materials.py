"""What the benchmark works with: our build, the corpus and the other tools."""

import hashlib
import shutil
import subprocess
import venv
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent


@dataclass(frozen=True)
class Materials:
    """Each is built or fetched when it is first needed, and is kept in the folder `work`."""

    work: Path
    #: Builds to use as they are.
    given_prose: Path | None = None
    given_policy: Path | None = None

    @cached_property
    def prose(self) -> Path:
        return self.given_prose or build_host("--bin", "prose") / "prose"

    @cached_property
    def in_process(self) -> Path:
        """The program that runs a plugin with no workers."""
        if self.given_prose:
            return self.given_prose.parent / "examples/in-process"
        return build_host("--example", "in-process") / "examples/in-process"

    @property
    def plugin_target(self) -> Path:
        return self.work / "plugin"

    @cached_property
    def policy(self) -> Path:
        """The policy plugin, built by itself as a user's plugin is."""
        if self.given_policy:
            return self.given_policy
        cargo_build(ROOT / "plugins/policy", "--release", "--target-dir", self.plugin_target)
        return self.plugin_target / "release/libpolicy.so"

    @cached_property
    def peers(self) -> Path:
        """A virtual environment with the other tools."""
        return self.virtual_environment(HERE / "peers.txt")

    @cached_property
    def fixit(self) -> Path:
        return self.virtual_environment(HERE / "fixit.txt") / "bin/fixit"

    def virtual_environment(self, requirements: Path) -> Path:
        def install(folder: Path) -> None:
            venv.create(folder, with_pip=True)
            subprocess.run([folder / "bin/pip", "install", "-qr", requirements], check=True)

        digest = hashlib.sha256(requirements.read_bytes()).hexdigest()
        return self.made(f"{requirements.stem}-{digest[:8]}", install)

    def peer(self, name: str) -> Path:
        return self.peers / "bin" / name

    @cached_property
    def corpus(self) -> Path:
        def install(folder: Path) -> None:
            pip: list[str | Path] = [self.peer("pip"), "install", "--no-deps", "--no-compile"]
            subprocess.run([*pip, "--target", folder, "-qr", HERE / "corpus.txt"], check=True)

        return self.made("corpus", install)

    @cached_property
    def checkout(self) -> Path:
        """A copy of the corpus, for the rows that change files."""
        return self.made("checkout", self.copy_corpus)

    @cached_property
    def ten_copies(self) -> Path:
        def copy(folder: Path) -> None:
            for number in range(10):
                self.copy_corpus(folder / f"copy{number}")

        return self.made("ten", copy)

    def copy_corpus(self, folder: Path) -> None:
        shutil.copytree(self.corpus, folder, dirs_exist_ok=True)

    def made(self, name: str, make: Callable[[Path], object]) -> Path:
        """A folder that `make` fills the first time it is asked for."""
        # Each tool takes this for the root of a repository, and so ignores our own `.gitignore`.
        (self.work / ".git").mkdir(parents=True, exist_ok=True)
        folder = self.work / name
        done = self.work / f"{name}.done"
        if not done.exists():
            empty(folder)
            make(folder)
            done.touch()
        return folder

    def new_cache(self, name: str) -> Path:
        folder = self.work / "caches" / name
        empty(folder)
        return folder


def empty(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True, mode=0o700)


def build_host(*what: str) -> Path:
    target = ROOT / "target"
    cargo_build(ROOT, "--profile", "dist", "--package", "prose-host", "--target-dir", target, *what)
    return target / "dist"


def cargo_build(folder: Path, *flags: str | Path) -> None:
    subprocess.run(["cargo", "build", "--locked", *flags], cwd=folder, check=True)
