"""Writes the types and bounds in rustdoc's JSON as Rust."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

Json = Any

PRELUDE = {
    *("AsRef", "Box", "Clone", "Copy", "Default", "Eq", "Fn", "FnMut", "FnOnce", "From", "Into"),
    *("DoubleEndedIterator", "ExactSizeIterator", "IntoIterator", "Iterator", "Option", "Ord"),
    *("PartialEq", "PartialOrd", "Result", "Send", "Sized", "String", "Sync", "Unpin", "Vec"),
}


class HiddenType(Exception):
    """A signature names a type that is not part of the documented interface."""


@dataclass(frozen=True)
class Spelling:
    """How to write the names of one crate's JSON."""

    # Rustdoc's table of where each item is defined, by id.
    definitions: dict[str, Json]
    # The public path of each of our own items, by where it is defined.
    public: dict[tuple[str, ...], str]
    # What to write for `Self`, and for a lifetime that is left out.
    own_type: str = "Self"
    elided: str = "'_"

    def name(self, item_id: int) -> str:
        definition = tuple(self.definitions[str(item_id)]["path"])
        crate, name = definition[0], str(definition[-1])
        if crate.startswith("prose_"):
            if definition not in self.public:
                raise HiddenType(name)
            return self.public[definition]
        if name == "DeserializeOwned":
            return "serde::de::DeserializeOwned"
        if crate not in ("std", "core", "alloc"):
            return f"{crate.removesuffix('_core')}::{name}"
        if name in PRELUDE and definition[1] not in ("fmt", "io"):
            return name
        return f"std::{definition[1]}::{name}"

    def path(self, path: Json, constraints: Iterable[str] = ()) -> str:
        name = self.name(path["id"])
        arguments = path["args"] or {}
        if call := arguments.get("parenthesized"):
            return f"{name}({self.types(call['inputs'])}){self.result(call['output'])}"
        parts = []
        brackets = arguments.get("angle_bracketed", {})
        for argument in brackets.get("args", []):
            if "lifetime" in argument:
                parts.append(self.lifetime(argument["lifetime"]))
            else:
                parts.append(self.type(argument["type"]))
        for constraint in brackets.get("constraints", []):
            value = self.type(constraint["binding"]["equality"]["type"])
            parts.append(f"{constraint['name']} = {value}")
        return name + angled([*parts, *constraints])

    def type(self, type_: Json) -> str:
        match type_:
            case {"generic": "Self"}:
                return self.own_type
            case {"generic": name} | {"primitive": name}:
                return str(name)
            case {"resolved_path": path}:
                return self.path(path)
            case {"slice": item}:
                return f"[{self.type(item)}]"
            case {"array": {"type": item, "len": length}}:
                return f"[{self.type(item)}; {length}]"
            case {"tuple": items}:
                return f"({self.types(items)}{',' if len(items) == 1 else ''})"
            case {"impl_trait": bounds}:
                return f"impl {self.bounds(bounds)}"
            case {"dyn_trait": {"traits": traits}}:
                return "(dyn " + " + ".join(self.path(one["trait"]) for one in traits) + ")"
            case {"borrowed_ref": reference}:
                lifetime = self.lifetime(reference["lifetime"])
                prefix = "&" if lifetime == "'_" else f"&{lifetime} "
                mutable = "mut " if reference["is_mutable"] else ""
                target = self.type(reference["type"])
                is_sum = target.startswith("impl ") and " + " in target
                return prefix + mutable + (f"({target})" if is_sum else target)
        raise NotImplementedError(type_)

    def types(self, types: Iterable[Json]) -> str:
        return ", ".join(map(self.type, types))

    def result(self, type_: Json) -> str:
        return f" -> {self.type(type_)}" if type_ else ""

    def lifetime(self, name: str | None) -> str:
        return self.elided if name is None or name == "'_" else name

    def bounds(self, bounds: Iterable[Json]) -> str:
        parts = []
        for bound in bounds:
            match bound:
                case {"trait_bound": {"trait": trait, "modifier": modifier}}:
                    parts.append(("?" if modifier == "maybe" else "") + self.path(trait))
                case {"outlives": lifetime}:
                    parts.append(self.lifetime(lifetime))
                case {"use": captures}:
                    names = [
                        capture.get("param") or self.lifetime(capture["lifetime"])
                        for capture in captures
                    ]
                    parts.append(f"use<{', '.join(names)}>")
        return " + ".join(parts)

    def parameters(self, generics: Json) -> list[str]:
        """The generic parameters with their bounds, but for those that `impl Trait` makes."""
        if generics["where_predicates"]:
            raise NotImplementedError(generics["where_predicates"])
        parameters = []
        for parameter in generics["params"]:
            details = parameter["kind"].get("type", {})
            if not details.get("is_synthetic"):
                bounds = self.bounds(details.get("bounds", []))
                parameters.append(parameter["name"] + (f": {bounds}" if bounds else ""))
        return parameters


def angled(parts: Iterable[str]) -> str:
    """`<'a, T>`, with the lifetimes first, or nothing."""
    ordered = sorted(parts, key=lambda part: not part.startswith("'"))
    return f"<{', '.join(ordered)}>" if ordered else ""
