"""The rules of five.py without `names`, so that every call and attribute reaches Python."""

import five
from prose_host import Attribute, Call, rule

# These two have no `names` to leave out.
bare_except = five.bare_except
mutable_default = five.mutable_default


@rule(Call, invalid=["print(total)"])
def no_print(call: Call) -> None:
    """Flags calls of `print`."""
    if call.func.resolves_to("print"):
        five.no_print(call)


@rule(Call, invalid=["from requests import get\nget(url)"])
def request_timeout(call: Call) -> None:
    """Flags `requests` calls made without a timeout."""
    if call.func.resolves_to_any(five.SENDERS):
        five.request_timeout(call)


@rule(Attribute, invalid=["from datetime import datetime\ndatetime.utcnow()"])
def aware_datetime(method: Attribute) -> None:
    """Flags `datetime.utcnow` and `datetime.utcfromtimestamp`."""
    if method.resolves_to_any(five.NAIVE):
        five.aware_datetime(method)
