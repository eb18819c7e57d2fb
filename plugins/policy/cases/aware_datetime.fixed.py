"""Times."""

from __future__ import annotations

from datetime import timezone as datetime_timezone
from datetime import timezone
from datetime import datetime
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from datetime import timezone

start = datetime.now(timezone.utc)
label = f"{datetime.now(timezone.utc):%F}"
epoch = datetime.fromtimestamp(
    0,  # seconds
    tz=timezone.utc,
)
created = Column(default=datetime.utcnow)
arrow.utcnow()


def local(timezone):
    return datetime.now(datetime_timezone.utc).astimezone(timezone)
