"""Notes all that a plugin reads, so that the host knows when its cached results are stale."""

from __future__ import annotations

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import FrameType
    from typing import Any

#: Audit events after which a result may depend on anything.
_UNTRACEABLE = {
    "os.exec",
    "os.fork",
    "os.forkpty",
    "os.posix_spawn",
    "os.spawn",
    "os.startfile",
    "os.system",
    "subprocess.Popen",
    "_posixsubprocess.fork_exec",
    "_winapi.CreateProcess",
    "socket.__new__",
    "socket.getaddrinfo",
    "socket.gethostbyaddr",
    "socket.gethostbyname",
    "socket.getnameinfo",
}
_READS = {"open", "os.listdir", "os.scandir", "sqlite3.connect"}
_NOT_FILES = ("/dev/", "/proc/", "/sys/")
#: The modules that stand between `os.environ` and the code that reads it.
_MAPPING_MODULES = ("os", "collections.abc", "_collections_abc")


class Inputs:
    """What has been read since it was last taken."""

    def __init__(self) -> None:
        self.is_cacheable = True
        #: The file that a flake8 plugin is checking, and may open. It is in the cache's key already.
        self.checked_path = ""
        #: The folders of the project that are on `sys.path`.
        self.project_folders: list[str] = []
        self._is_watching = False
        self._known: set[str] = set()
        self._new: list[str] = []
        self._module_count = 0

    def watch(self) -> None:
        """Starts to take notes. This cannot be undone."""
        self._note_interpreter()
        self._is_watching = True
        sys.addaudithook(self._audit)
        sys.meta_path.insert(0, self)
        # These raise no audit event, and `os.path.exists` and its kin rest on them.
        for name in ("stat", "lstat", "access"):
            self._wrap(name)
        os.environ.__class__ = self._watched_environment()

    def take(self) -> list[str]:
        """The paths that are new since the last call."""
        if self._is_watching and len(sys.modules) != self._module_count:
            self._module_count = len(sys.modules)
            for module in list(sys.modules.values()):
                # Not `getattr`, which would make a lazy module load.
                path = _namespace(module).get("__file__")
                if isinstance(path, str):
                    self.add(path)
        new = self._new
        self._new = []
        return new

    def add(self, path: Any) -> None:
        if isinstance(path, int):
            return
        path = os.path.abspath(os.fsdecode(path))
        if path in self._known or path.startswith(_NOT_FILES):
            return
        self._known.add(path)
        # Bytecode follows from its source, and comes and goes.
        if "__pycache__" in path:
            return
        if path.isprintable():
            self._new.append(path)
        else:
            self.is_cacheable = False

    def add_unless_checked(self, path: Any) -> None:
        if isinstance(path, int) or os.path.abspath(os.fsdecode(path)) != self.checked_path:
            self.add(path)

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        """Notes where in the project a module could appear, and leaves the import to others.

        This is finer than the listing of the project's root, which any new file would change.
        """
        if path is None:
            for folder in self.project_folders:
                self.add(os.path.join(folder, f"{name}.py"))
                self.add(os.path.join(folder, name, "__init__.py"))

    def _audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event in _UNTRACEABLE:
            self.is_cacheable = False
        elif event in _READS:
            try:
                self._note_read(event, arguments, sys._getframe(1))
            except (OSError, TypeError, ValueError):
                # The call itself is about to fail, or the working folder is gone.
                self.is_cacheable = False

    def _note_read(self, event: str, arguments: tuple[Any, ...], caller: FrameType) -> None:
        path = "." if arguments[0] is None else arguments[0]
        if event == "open" and _reads_nothing(arguments[2]):
            return
        if path in self.project_folders and caller.f_code.co_name == "_fill_cache":
            return
        if event == "sqlite3.connect":
            self.is_cacheable &= not os.fsdecode(path).startswith("file:")
            self.add(os.fsdecode(path) + "-wal")
        self.add_unless_checked(path)

    def _note_interpreter(self) -> None:
        """What decided which Python this is and where it imports from, before we could watch."""
        self.add(sys.executable)
        self.add(os.path.join(sys.prefix, "pyvenv.cfg"))
        for folder in sys.path:
            self.add(folder)
            if folder.endswith("-packages") and os.path.isdir(folder):
                for name in os.listdir(folder):
                    if name.endswith(".pth"):
                        self.add(os.path.join(folder, name))

    def _wrap(self, name: str) -> None:
        original = getattr(os, name)
        watched = _WatchedLookup(original, self)
        abilities = (
            os.supports_dir_fd,
            os.supports_effective_ids,
            os.supports_fd,
            os.supports_follow_symlinks,
        )
        for functions in abilities:
            if original in functions:
                functions.add(watched)
        setattr(os, name, watched)

    def _watched_environment(self) -> Any:
        """A class for `os.environ` that notices when the project's own code reads a variable."""
        inputs = self
        plain: Any = type(os.environ)
        installed = (os.path.dirname(os.__file__), "<")

        class Environment(plain):  # type: ignore[misc]
            def __getitem__(self, key: str) -> Any:
                frame = sys._getframe(1)
                while frame.f_back and frame.f_globals.get("__name__") in _MAPPING_MODULES:
                    frame = frame.f_back
                reader = frame.f_code.co_filename
                if not reader.startswith(installed) and f"-packages{os.sep}" not in reader:
                    inputs.is_cacheable = False
                return plain.__getitem__(self, key)

        return Environment


class _WatchedLookup:
    """Stands in for a function such as `os.stat`.

    It is an object and not a function because the `pathlib` of Python 3.10 and earlier keeps
    `os.stat` in a class, where a function would become a method.
    """

    def __init__(self, original: Callable[..., Any], inputs: Inputs) -> None:
        self._original = original
        self._inputs = inputs
        self.__name__ = original.__name__

    def __call__(self, path: Any, *arguments: Any, **keywords: Any) -> Any:
        try:
            result = self._original(path, *arguments, **keywords)
        except OSError:
            self._inputs.add_unless_checked(path)
            raise
        # Resolving a path looks at each folder above it, whose contents do not matter.
        if sys._getframe(1).f_code.co_name not in ("realpath", "_joinrealpath", "resolve"):
            self._inputs.add_unless_checked(path)
        return result


def _namespace(module: object) -> dict[str, Any]:
    try:
        namespace: dict[str, Any] = object.__getattribute__(module, "__dict__")
    except AttributeError:
        return {}
    return namespace


def _reads_nothing(flags: int) -> bool:
    return bool(flags & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL))
