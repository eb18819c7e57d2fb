# path: app/models/order.py
# config: select = ["layer-imports"]
# config: [rules.layer-imports]
# config: forbid = { "app.models" = ["app.views", "django.http"] }
# config: indirect = true
# config: allow-type-checking = true

from app import hints, money
from app.links import absolute, relative  # expect: layer-imports "order -> app.links -> app.views.home"
from app.views import home  # expect: layer-imports

from . import user


def respond():
    import app.replies  # expect: layer-imports "app.replies -> django.http"

# file: app/hints.py
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import app.views

# file: app/money.py
import decimal

# file: app/links.py
def absolute():
    from .views import home

# file: app/replies.py
from django import http

# file: app/models/user.py
import app.views

# file: app/views/home.py
