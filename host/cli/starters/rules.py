"""House rules. Test them with `prose test {{path}}`, and run them with `--plugin {{path}}`."""

import re

from prose_host import Call, File, rule


@rule(
    Call,
    names=["requests.get", "requests.post"],
    valid=["import requests\nrequests.get(url, timeout=5)"],
    fixed={"import requests\nrequests.get(url)": "import requests\nrequests.get(url, timeout=10)"},
)
def needs_timeout(call: Call, *, seconds: int = 10) -> None:
    """Flags HTTP calls that can wait for ever.

    Args:
        seconds: The timeout that the fix adds.
    """
    if not call.may_pass("timeout"):
        call.report("pass a `timeout`", unsafe_fix=call.add_argument(f"timeout={seconds}"))


@rule(File, valid=["x = 1  # TODO(SHOP-12): round"], invalid=["x = 1  # TODO: round"])
def todo_ticket(file: File) -> None:
    """Flags a TODO that names no ticket."""
    for comment in file.comments:
        if re.search(r"\bTODO\b(?!\([A-Z]+-\d+\))", comment.text):
            comment.report("name a ticket: `TODO(SHOP-12)`")
