# path: app/orders.py
# config: select = ["import-cycle"]
# config: rules.import-cycle.within = ["app"]

import app.script
import vendor
from app.users import Admin, User  # expect: import-cycle "app.orders -> app.users -> app.bills -> app.orders"

from . import broken, hints


def late():
    import app.bills

# file: app/users.py
from . import bills

# file: app/bills.py
class Bill:
    from app.orders import late

# file: app/hints.py
import typing

if typing.TYPE_CHECKING:
    import app.orders

# file: app/script.py
if __name__ == "__main__":
    import app.orders

# file: app/broken.py
import app.orders
def (:

# file: vendor.py
import app.orders
