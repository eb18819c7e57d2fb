"""Prints `table.rs`: the names and single-byte code pages of the CPython that runs this."""

import contextlib
import encodings
import importlib
import pkgutil
from collections.abc import Iterator
from encodings.aliases import aliases

BIG5_SIGNS = "a145 a14e a1c2 a1e3 a1f2-a1f3 a241-a242 a244 a246-a247"
# For each multi-byte codec: the web's nearest, which of its sequences CPython has too, and the
# ones that the two read differently.
MULTI = {
    "big5": ("BIG5", "plain_big5", f"{BIG5_SIGNS} c6a1-c7fc"),
    "big5hkscs": ("BIG5", "any", BIG5_SIGNS),
    "cp932": ("SHIFT_JIS", "any", "a0 fd-ff"),
    "cp949": ("EUC_KR", "any", ""),
    "cp950": ("BIG5", "plain_big5", "c6a1-c7fc f9fe"),
    "euc_jp": ("EUC_JP", "plain_euc_jp", "a1c1-a1c2 a1dd a1f1-a1f2 a2cc"),
    "euc_kr": ("EUC_KR", "plain_euc", ""),
    "gb18030": (
        "GB18030",
        "plain_gb18030",
        "a3a0 a6d9-a6df a6ec-a6ed a6f3 a8bc fe59-fea0",
    ),
    "gb2312": ("GBK", "plain_euc", "a1a4 a1aa"),
    "gbk": ("GBK", "plain_gbk", ""),
    "shift_jis": ("SHIFT_JIS", "plain_shift_jis", "8160-8161 817c 8191-8192 81ca"),
}
NOT_CODECS = {"aliases", "mbcs", "oem"}
HEADER = """\
//! CPython's codecs. Printed by `generate.py`; do not edit.

use encoding_rs::{BIG5, EUC_JP, EUC_KR, GB18030, GBK, SHIFT_JIS};

use super::codec::Codec::{self, Multi, Single, Unsupported, Utf8};
use super::codec::{Web, any, plain_big5, plain_euc, plain_euc_jp};
use super::codec::{plain_gb18030, plain_gbk, plain_shift_jis};

/// Each codec's module name, its aliases, and how it is read.
#[rustfmt::skip]
pub(super) static CODECS: &[(&str, &str, Codec)] = &["""


def kind(name: str) -> str:
    """The Rust expression for how the codec `name` is read."""
    if name.startswith("utf_8"):
        return "Utf8"
    if name in MULTI:
        web, allows, ranges = MULTI[name]
        own = ", ".join(
            f"({code:#x}, '{escape(char)}')" for code, char in read(name, ranges)
        )
        return f"Multi(Web {{ encoding: {web}, allows: {allows}, unlike: &[{own}] }})"
    module = importlib.import_module(f"encodings.{name}")
    if name not in {"ascii", "latin_1"} and not hasattr(module, "decoding_table"):
        return "Unsupported"
    page = bytes(range(256)).decode(name, "replace")
    if page[:35] != bytes(range(35)).decode():
        return "Unsupported"  # EBCDIC, in which no coding line can be spelled.
    first = next((at for at, char in enumerate(page) if ord(char) != at), 256)
    return 'Single("' + "".join(map(escape, page[first:])) + '")'


def read(name: str, ranges: str) -> Iterator[tuple[int, str]]:
    """Each code in the hexadecimal `ranges` that the codec `name` has, with its character."""
    for span in ranges.split():
        ends = [int(end, 16) for end in span.split("-")]
        for code in range(ends[0], ends[-1] + 1):
            with contextlib.suppress(UnicodeError):
                yield code, code.to_bytes(2).lstrip(b"\0").decode(name)


def escape(char: str) -> str:
    """`char` as it stands in a Rust string."""
    if char in '"\\':
        return "\\" + char
    return char if char.isprintable() else f"\\u{{{ord(char):x}}}"


print(HEADER)
for found in pkgutil.iter_modules(encodings.__path__):
    if found.name not in NOT_CODECS:
        others = " ".join(
            alias for alias, name in aliases.items() if name == found.name
        )
        print(f'    ("{found.name}", "{others}", {kind(found.name)}),')
print("];")
