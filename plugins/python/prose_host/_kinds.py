# Generated from the tables in plugin-api. To renew it:
#     UPDATE_DOCS=1 cargo test -p prose-python --test generated
"""The enums whose numbers the host sends."""

from enum import Enum


class BindingKind(Enum):
    """How a `Binding` binds its name."""

    Assignment = 1
    Augmented = 2
    Walrus = 3
    Loop = 4
    With = 5
    Exception = 6
    Capture = 7
    Parameter = 8
    Function = 9
    Class = 10
    Import = 11
    StarImport = 12
    TypeAlias = 13
    TypeParameter = 14
    Annotation = 15
    Declaration = 16
    Deletion = 17


class Context(Enum):
    """Whether an expression is read, assigned or deleted."""

    Load = 1
    Store = 2
    Del = 3


class ScopeKind(Enum):
    """What opens a `Scope`."""

    Module = 1
    Class = 2
    Function = 3
    Lambda = 4
    Comprehension = 5
    Annotation = 6


class TokenKind(Enum):
    """What a `Token` is."""

    Name = 1
    Keyword = 2
    Op = 3
    Number = 4
    String = 5
    StringStart = 6
    StringMiddle = 7
    StringEnd = 8
    Comment = 9
    Newline = 10
    Nl = 11
    Indent = 12
    Dedent = 13


class Operator(Enum):
    """An operator, named as in CPython's `ast`."""

    Add = 1
    Sub = 2
    Mult = 3
    MatMult = 4
    Div = 5
    Mod = 6
    Pow = 7
    LShift = 8
    RShift = 9
    BitOr = 10
    BitXor = 11
    BitAnd = 12
    FloorDiv = 13
    And = 14
    Or = 15
    Invert = 16
    Not = 17
    UAdd = 18
    USub = 19
    Eq = 20
    NotEq = 21
    Lt = 22
    LtE = 23
    Gt = 24
    GtE = 25
    Is = 26
    IsNot = 27
    In = 28
    NotIn = 29

    @property
    def symbol(self) -> str:
        """How Python spells it."""
        return _SYMBOLS[self.value]


_SYMBOLS = {
    1: "+",
    2: "-",
    3: "*",
    4: "@",
    5: "/",
    6: "%",
    7: "**",
    8: "<<",
    9: ">>",
    10: "|",
    11: "^",
    12: "&",
    13: "//",
    14: "and",
    15: "or",
    16: "~",
    17: "not",
    18: "+",
    19: "-",
    20: "==",
    21: "!=",
    22: "<",
    23: "<=",
    24: ">",
    25: ">=",
    26: "is",
    27: "is not",
    28: "in",
    29: "not in",
}

FIELD_NAMES = {
    1: "root",
    2: "decorator_list",
    3: "name",
    4: "type_params",
    5: "args",
    6: "returns",
    7: "body",
    8: "bases",
    9: "keywords",
    10: "value",
    11: "targets",
    12: "target",
    13: "annotation",
    14: "iter",
    15: "orelse",
    16: "test",
    17: "items",
    18: "subject",
    19: "cases",
    20: "exc",
    21: "cause",
    22: "handlers",
    23: "finalbody",
    24: "msg",
    25: "names",
    26: "module",
    27: "values",
    28: "left",
    29: "right",
    30: "operand",
    31: "keys",
    32: "elts",
    33: "elt",
    34: "generators",
    35: "key",
    36: "comparators",
    37: "func",
    38: "format_spec",
    39: "attr",
    40: "slice",
    41: "lower",
    42: "upper",
    43: "step",
    44: "patterns",
    45: "rest",
    46: "cls",
    47: "kwd_attrs",
    48: "kwd_patterns",
    49: "pattern",
    50: "posonlyargs",
    51: "vararg",
    52: "kwonlyargs",
    53: "kwarg",
    54: "defaults",
    55: "kw_defaults",
    56: "arg",
    57: "asname",
    58: "context_expr",
    59: "optional_vars",
    60: "type",
    61: "guard",
    62: "ifs",
    63: "bound",
    64: "default_value",
}
