"""Serves the host's requests for one plugin: load it, configure it, and check files with it."""

from __future__ import annotations

import os
import sys

from prose_host._file import File, Settings
from prose_host._host.link import HostGone
from prose_host._host.plugin import BadOption, Refusal
from prose_host._tree import Run, Tree

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from prose_host._host.inputs import Inputs
    from prose_host._host.link import Link
    from prose_host._host.plugin import Plugin


class Session:
    _plugin: Plugin
    _settings: Settings
    _root: str

    def __init__(self, link: Link, inputs: Inputs) -> None:
        self._link = link
        self._inputs = inputs
        self._file: File | None = None

    def serve_one(self) -> None:
        """Waits for one request, and answers it."""
        request, attachment = self._link.receive()
        outcome: dict[str, object] = {}
        try:
            if "check" in request:
                outcome["result"] = self._check(request["check"], attachment)
            elif "configure" in request:
                outcome["result"] = self._configure(request["configure"])
            else:
                outcome["result"] = self._load(request["load"])
        except (HostGone, KeyboardInterrupt):
            raise
        except BadOption as error:
            outcome["failure"] = {"bad_option": (error.slug, error.option, error.problem)}
        except Refusal as error:
            outcome["failure"] = {"refusal": str(error)}
        except BaseException as error:  # noqa: BLE001
            outcome["failure"] = {"exception": self._traceback(error)}
        outcome["depends_on"] = self._inputs.take()
        outcome["cacheable"] = self._inputs.is_cacheable
        sys.stderr.flush()
        self._link.send("done", outcome)

    def _load(self, request: dict[str, Any]) -> object:
        self._settings = Settings(request["settings"])
        self._root = request["root"]
        if request["untrusted"] is not None:
            # An editable install may have put the checkout there.
            checkout = os.path.join(request["untrusted"], "")
            sys.path[:] = [it for it in sys.path if not _is_inside(it, checkout)]
        # Only the loader that is needed is compiled.
        if "flake8" in request["source"]:
            from prose_host._host.flake8_plugin import load
        else:
            from prose_host._host.rules import load

        self._plugin = load(request, self._inputs)
        self._inputs.is_cacheable &= self._plugin.cacheable
        rules = [
            {
                "manifest": rule.manifest,
                "options": rule.options,
                "kinds": rule.kinds,
                "names": rule.names,
            }
            for rule in self._plugin.rules
        ]
        return {"name": self._plugin.name, "reads_tree": self._plugin.reads_tree, "rules": rules}

    def _configure(self, values: list[dict[str, object]]) -> object:
        for rule, its_values in zip(self._plugin.rules, values):
            rule.configure(its_values)
        return [
            {
                "follows_imports": rule.follows_imports,
                "expected_modules": rule.manifest.get("expected-modules", []),
            }
            for rule in self._plugin.rules
        ]

    def _check(self, request: dict[str, Any], attachment: bytes) -> object:
        if request["file"] is not None:
            self._open(request["file"], attachment)
        assert self._file is not None
        tree = self._file._tree
        rule = self._plugin.rules[request["rule"]]
        run = tree.run = Run(self._link, rule.follows_imports)
        try:
            rule.check(self._file, request["nodes"])
        finally:
            tree.run = None
            self._inputs.is_cacheable &= not run.forbids_caching
            for path in run.depends_on:
                self._inputs.add(path)
        return run.findings

    def _open(self, header: dict[str, Any], attachment: bytes) -> None:
        """Makes the file that the attachment holds the current one: its tree, then its text."""
        if self._file is not None:
            self._file._tree.close()
        tree_size = header["tree_size"]
        tree = Tree(attachment[tree_size:].decode(), attachment[:tree_size])
        self._file = File(tree, header["path"], header["module"], self._settings)
        if not self._plugin.reads_tree:
            self._inputs.checked_path = os.path.normpath(os.path.join(self._root, header["path"]))

    def _traceback(self, error: BaseException) -> str:
        """The traceback as Python would print it, without the frames that are ours."""
        import traceback

        report = traceback.TracebackException.from_exception(error)
        part: traceback.TracebackException | None = report
        while part is not None:
            part.stack[:] = [frame for frame in part.stack if not _is_ours(frame.filename)]
            part = part.__cause__ or part.__context__
        return "".join(report.format()).rstrip()


def _is_inside(path: str, folder: str) -> bool:
    return os.path.join(os.path.realpath(path), "").startswith(folder)


def _is_ours(filename: str) -> bool:
    is_installed_copy = os.path.basename(os.path.dirname(filename)) in ("prose_host", "_host")
    return is_installed_copy or filename.startswith(("<prose_host", "<frozen importlib"))
