# config: select = ["aware-datetime"]

"""Times."""

from __future__ import annotations

from datetime import datetime
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from datetime import timezone

start = datetime.utcnow()  # expect: aware-datetime "use `now`"
label = f"{datetime.utcnow():%F}"  # expect: aware-datetime
epoch = datetime.utcfromtimestamp(  # expect: aware-datetime
    0,  # seconds
)
created = Column(default=datetime.utcnow)  # expect: aware-datetime
arrow.utcnow()


def local(timezone):
    return datetime.utcnow().astimezone(timezone)  # expect: aware-datetime
