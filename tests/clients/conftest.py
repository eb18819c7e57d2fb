"""Programs that we did not write read what prose prints. Run `cargo build --workspace` first."""

import os
import sys
from pathlib import Path

import pytest


@pytest.fixture
def repository():
    return Path(__file__).resolve().parents[2]


@pytest.fixture
def built(repository):
    return Path(os.environ.get("CARGO_TARGET_DIR", repository / "target")).resolve() / "debug"


@pytest.fixture
def library(built):
    ending = "dylib" if sys.platform == "darwin" else "so"
    return lambda name: built / "deps" / f"lib{name}.{ending}"


@pytest.fixture
def project(tmp_path, library):
    """A project with a native plugin, under `work` in the home folder `tmp_path`."""
    folder = tmp_path / "work" / "my [é] shop"
    folder.mkdir(parents=True)
    (folder / "prose.toml").write_text(
        f"plugins = ['{library('policy')}']\nselect = ['no-print', 'double-quotes']\n"
    )
    return folder
