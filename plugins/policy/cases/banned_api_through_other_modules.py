# config: select = ["banned-api"]
# config: [rules.banned-api]
# config: follow-imports = true
# config: names = { "shop.legacy.Order" = "", telnetlib = "", "shop.compat.text" = "", eval = "" }

import shop
from shop import Purchase  # expect: banned-api "shop.legacy.Order"
from shop.compat import Terminal, dumps  # expect: banned-api "telnetlib"
from shop.legacy import Order  # expect: banned-api

Order()  # expect: banned-api
Purchase()  # expect: banned-api
shop.Purchase.create()  # expect: banned-api
shop.compat.run(code)  # expect: banned-api "eval"
Terminal.open(host)  # expect: banned-api
dumps(str(total))


def shadowed(Purchase):
    return Purchase()

# file: shop/__init__.py
from .legacy import Order as Purchase

# file: shop/legacy.py
class Order: ...

# file: shop/compat.py
from json import dumps
from telnetlib import Telnet as Terminal

run = eval
text = str
