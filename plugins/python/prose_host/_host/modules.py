"""Imports a plugin's module, with the folders that it may import from on `sys.path`."""

from __future__ import annotations

import importlib
import os
import sys
from importlib.machinery import ModuleSpec, SourceFileLoader
from types import ModuleType

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prose_host._host.inputs import Inputs


def import_file(path: str, project_folders: list[str], inputs: Inputs) -> ModuleType:
    """Runs the file at `path` as a module."""
    folder, filename = os.path.split(path)
    # The standard library stays first, so that a project's `types.py` breaks nothing.
    installed = [index for index, entry in enumerate(sys.path) if entry.endswith("-packages")]
    _add_folders([folder, *project_folders], min(installed, default=len(sys.path)), inputs)
    # A linter should leave no `__pycache__` in the project.
    sys.dont_write_bytecode = True

    name = os.path.splitext(filename)[0]
    package = _package_of(folder)
    if package:
        name = f"{package}.{name}"
    elif _is_taken(name, path):
        name = f"prose_plugin_{name}"
    loader = SourceFileLoader(name, path)
    module = ModuleType(name)
    module.__spec__ = ModuleSpec(name, loader, origin=path)
    module.__loader__ = loader
    module.__package__ = package
    module.__file__ = path
    sys.modules[name] = module
    # From the source, since bytecode is checked only by its size and the second of its change.
    exec(loader.source_to_code(loader.get_data(path), path), vars(module))  # noqa: S102
    return module


def import_installed(
    name: str, site: str, project_folders: list[str], inputs: Inputs
) -> ModuleType:
    """Imports a module of a wheel that is installed in the folder `site`."""
    if os.path.realpath(site) not in map(os.path.realpath, sys.path):
        sys.path.append(site)
    _add_folders(project_folders, len(sys.path), inputs)
    sys.dont_write_bytecode = True
    return importlib.import_module(name)


def _add_folders(folders: list[str], position: int, inputs: Inputs) -> None:
    new = [folder for folder in dict.fromkeys(folders) if folder not in sys.path]
    sys.path[position:position] = new
    inputs.project_folders += new


def _package_of(folder: str) -> str:
    """The dotted name of the package that `folder` is, if it is one that can be imported."""
    parts: list[str] = []
    while os.path.isfile(os.path.join(folder, "__init__.py")):
        folder, part = os.path.split(folder)
        if not part.isidentifier():
            return ""
        parts.insert(0, part)
    return ".".join(parts) if folder in sys.path else ""


def _is_taken(name: str, path: str) -> bool:
    """Whether `import name` means another module than the file at `path`."""
    if name in sys.modules:
        return getattr(sys.modules[name], "__file__", None) != path
    for finder in sys.meta_path:
        spec = finder.find_spec(name, None) if hasattr(finder, "find_spec") else None
        if spec is not None:
            return spec.origin != path
    return False
