# path: app/legacy.py
# config: rules.banned-api.names = { "app.legacy.charge" = "use `app.billing`" }


def charge(order): ...


def charge_all(orders):
    return [charge(order) for order in orders]
