"""A flake8 plugin as a prose plugin: a rule for each entry point, and for each code with a slug."""

# flake8 has no types, and need not be installed.
# mypy: disable-error-code="import-untyped, import-not-found"
from __future__ import annotations

import re
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from prose_host._file import File
from prose_host._host.inputs import Inputs
from prose_host._host.plugin import Plugin, Refusal, Rule

if TYPE_CHECKING:
    from prose_host._host.flake8_check import Results

#: The major versions whose inner interfaces we are tested with.
_SUPPORTED = (6, 7)
#: The name of a local checker's entry point, which says nothing of its codes.
_LOCAL = "X"
_INSTALL = f"{sys.executable} -m pip install"
_REQUIREMENT = f"'flake8>={_SUPPORTED[0]},<{_SUPPORTED[-1] + 1}'"


def load(request: dict[str, Any], inputs: Inputs) -> Plugin:
    _require_flake8()
    from flake8.style_guide import Decision, DecisionEngine

    from prose_host._host import flake8_check, flake8_setup

    values = dict(request["options"])
    slugs = _slugs_of_codes(values.pop("codes", {}))
    cacheable = values.pop("cache", True)
    if not isinstance(cacheable, bool):
        raise Refusal("bad `options`: `cache` takes true or false")

    flake8_check.serve_current_text()
    source = request["source"]["flake8"]
    is_local = "file" in source
    enabled = _listed(values.get("enable-extensions", values.get("enable_extensions", [])))
    if is_local:
        path, attribute = source["file"]
        found = flake8_setup.find_local(path, attribute, request["import_path"], inputs)
        enabled.append(found[0].entry_point.name)
    else:
        found = flake8_setup.find_installed(source["distribution"], _INSTALL)
    plugins = flake8_setup.load(found, [*enabled, *slugs])
    options = flake8_setup.configure(plugins, values, list(slugs), is_local)
    decisions = DecisionEngine(options)

    def run(file: File) -> Results:
        text = flake8_check.Source(file.path, file.text)
        results = flake8_check.check(text, plugins.checkers, options)
        results.findings = [
            finding
            for finding in results.findings
            if decisions.decision_for(finding[1]) is Decision.Selected
        ]
        return results

    name = _slug(found[0].package)
    rules: list[Rule] = []
    for plugin in sorted([*plugins.all_plugins(), *plugins.disabled], key=lambda it: it.entry_name):
        label = source["file"][1] if is_local else plugin.entry_name
        slug = f"{name.removeprefix('flake8-')}-{_slug(label)}"
        summary = f"The {label} checks of {found[0].package}."
        if plugin in plugins.disabled:
            summary += " They are off until `enable-extensions` names them."
        rules.append(Flake8Rule(slug, summary, plugin.entry_name, slugs, run))
    for slug in dict.fromkeys(slugs.values()):
        codes = ", ".join(code for code in slugs if slugs[code] == slug)
        rules.append(Flake8Rule(slug, f"{codes} of {found[0].package}.", None, slugs, run))
    return Plugin(name, rules, reads_tree=False, cacheable=cacheable)


class Flake8Rule(Rule):
    """The findings of the codes that have this slug, or else the rest of an entry point's."""

    def __init__(
        self,
        slug: str,
        summary: str,
        entry_name: str | None,
        slugs: dict[str, str],
        run: Callable[[File], Results],
    ) -> None:
        self.manifest = {"slug": slug, "summary": summary, "flake8-codes": True}
        self.options = []
        self.kinds = []
        self._slug = slug
        self._entry_name = entry_name
        self._slugs = slugs
        self._run = run

    def check(self, file: File, nodes: list[int]) -> None:
        # flake8 runs once for each file, and the plugin's rules share what it found.
        results = file.memo(self._run)
        for entry_name, error in results.failures.items():
            if self._entry_name == entry_name or self._may_have_codes_of(entry_name):
                raise error
        for plugin, code, message, place in results.findings:
            slug = self._slug_of(code)
            if slug == self._slug or (slug is None and plugin.entry_name == self._entry_name):
                file.report(place, message)

    def _slug_of(self, code: str) -> str | None:
        """The slug that `codes` gives to the code or, failing that, to its longest prefix."""
        for length in range(len(code), 0, -1):
            if code[:length] in self._slugs:
                return self._slugs[code[:length]]
        return None

    def _may_have_codes_of(self, entry_name: str) -> bool:
        own_codes = [code for code, slug in self._slugs.items() if slug == self._slug]
        if entry_name == _LOCAL:
            return bool(own_codes)
        return any(code.startswith(entry_name) or entry_name.startswith(code) for code in own_codes)


def _require_flake8() -> None:
    try:
        import flake8
    except ImportError:
        raise Refusal(
            f"flake8 is not installed for {sys.executable}\n"
            f"Install it in the project's environment: `{_INSTALL} {_REQUIREMENT}`"
        ) from None
    version = getattr(flake8, "__version__", "of no known version")
    if version.partition(".")[0] not in map(str, _SUPPORTED):
        raise Refusal(
            f"flake8 {version} is installed for {sys.executable}, and is not supported\n"
            f"Install one that is: `{_INSTALL} {_REQUIREMENT}`"
        )


def _slugs_of_codes(codes: object) -> dict[str, str]:
    if isinstance(codes, dict) and all(isinstance(slug, str) for slug in codes.values()):
        for code in codes:
            if not re.fullmatch(r"[A-Z]+[0-9]*", code):
                raise Refusal(f"bad `options`: `{code}` in `codes` is not a code such as `B006`")
        return codes
    raise Refusal('bad `options`: `codes` takes a table, as in `codes = { X100 = "no-assert" }`')


def _listed(value: object) -> list[str]:
    if isinstance(value, list):
        return [str(item) for item in value]
    return str(value).replace(",", " ").split()


def _slug(name: str) -> str:
    """`NamingChecker` and `naming_checker` both give `naming-checker`."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", "-", name).lower()
    return "-".join(re.findall(r"[a-z0-9]+", words)) or "checks"
