# config: select = ["no-single-line-docstrings", "multi-line-docstrings"]

def short():
    r'''  Ends in "quotes"'''  # expect: no-single-line-docstrings


def escaped():
    """Ends in a backslash\ """


def continued():
    """\
    Starts on the next line."""  # expect: multi-line-docstrings


def doctest():
    """>>> 1 + 1
2
"""


def joined():
    """One""" """string."""
