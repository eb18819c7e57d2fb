# path: src/app/models/__init__.py
# config: select = ["layer-imports"]
# config: [rules.layer-imports]
# config: forbid = { "app.models" = ["app.views", "flask"], "app.views" = ["app.db"] }
# config: allow-type-checking = true

import app.db
import app.views.home  # expect: layer-imports "`app.models` may not import `app.views`"
import app.viewsets
from typing import TYPE_CHECKING

from app import db, views  # expect: layer-imports
from flask import *  # expect: layer-imports

from . import views
from .. import views  # expect: layer-imports

if TYPE_CHECKING:
    from app.views import Page


def late():
    from ..views.home import index  # expect: layer-imports
