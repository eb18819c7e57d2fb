def short():
    r'''
    Ends in "quotes"
    '''


def escaped():
    """Ends in a backslash\ """


def continued():
    """\
    Starts on the next line.
    """


def doctest():
    """>>> 1 + 1
2
"""


def joined():
    """One""" """string."""
