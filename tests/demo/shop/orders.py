"""Orders and their totals."""

import yaml


def add_item(item, order=[]):
    order.append(item)
    print("added", item)
    return order


def load_prices(path):
    try:
        with open(path, encoding='utf-8') as stream:
            return yaml.load(stream)
    except:
        return {}
