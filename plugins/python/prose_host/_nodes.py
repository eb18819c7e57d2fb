# Generated from the tables in plugin-api. To renew it:
#     UPDATE_DOCS=1 cargo test -p prose-python --test generated
"""One class for each kind of node, with its fields."""

from __future__ import annotations

from prose_host import _extras
from prose_host._fields import many, one
from prose_host._node import Expression, Node, Pattern, Statement


class FunctionDef(_extras.MayBeAsync, Statement, number=1):
    """`def f(a): …` or `async def f(a): …`. It starts at `def` or `async`, after its decorators."""

    kind = "FunctionDef"
    decorator_list: list[Node] = many(2)
    """The decorators, each without its `@`."""
    name: Identifier = one(3)
    """The function's name."""
    type_params: list[Node] = many(4)
    """The `T` of `def f[T]()`."""
    args: Arguments = one(5)
    """The parameters, with their parentheses."""
    returns: Node | None = one(6)
    """The return annotation."""
    body: list[Node] = many(7)
    """The statements."""


class AsyncFunctionDef(FunctionDef, number=2):
    """It counts as a `FunctionDef` too."""

    kind = "AsyncFunctionDef"


class ClassDef(_extras.ClassDefExtras, Statement, number=3):
    """`class C(Base, key=value): …`. It starts at `class`, after its decorators."""

    kind = "ClassDef"
    decorator_list: list[Node] = many(2)
    """The decorators, each without its `@`."""
    name: Identifier = one(3)
    """The class's name."""
    type_params: list[Node] = many(4)
    """The `T` of `class C[T]`."""
    bases: list[Node] = many(8)
    """The bases, as written."""
    keywords: list[Keyword] = many(9)
    """Keywords such as `metaclass=M`."""
    body: list[Node] = many(7)
    """The statements."""


class Return(Statement, number=4):
    """`return value`"""

    kind = "Return"
    value: Node | None = one(10)
    """What is returned."""


class Delete(Statement, number=5):
    """`del a, b`"""

    kind = "Delete"
    targets: list[Node] = many(11)
    """What is deleted."""


class Assign(Statement, number=6):
    """`a = b = value`"""

    kind = "Assign"
    targets: list[Node] = many(11)
    """What stands before each `=`."""
    value: Node = one(10)
    """What is assigned."""


class TypeAlias(Statement, number=7):
    """`type Name[T] = value`"""

    kind = "TypeAlias"
    name: Name = one(3)
    """The alias."""
    type_params: list[Node] = many(4)
    """Its type parameters."""
    value: Node = one(10)
    """What it stands for."""


class AugAssign(_extras.HasOperator, Statement, number=8):
    """`target += value`, with any operator."""

    kind = "AugAssign"
    target: Node = one(12)
    """What is updated."""
    value: Node = one(10)
    """The right operand."""


class AnnAssign(_extras.AnnAssignExtras, Statement, number=9):
    """`target: annotation = value`"""

    kind = "AnnAssign"
    target: Node = one(12)
    """What is annotated."""
    annotation: Node = one(13)
    """The type."""
    value: Node | None = one(10)
    """What is assigned."""


class For(_extras.MayBeAsync, Statement, number=10):
    """`for target in iter: …` or `async for`."""

    kind = "For"
    target: Node = one(12)
    """The loop variable."""
    iter: Node = one(14)
    """What is iterated."""
    body: list[Node] = many(7)
    """The statements of the loop."""
    orelse: list[Node] = many(15)
    """The statements after `else`."""


class AsyncFor(For, number=11):
    """It counts as a `For` too."""

    kind = "AsyncFor"


class While(Statement, number=12):
    """`while test: …`"""

    kind = "While"
    test: Node = one(16)
    """The condition."""
    body: list[Node] = many(7)
    """The statements of the loop."""
    orelse: list[Node] = many(15)
    """The statements after `else`."""


class If(_extras.IfExtras, Statement, number=13):
    """`if test: …`. An `elif` is an `If` that stands alone in `orelse`."""

    kind = "If"
    test: Node = one(16)
    """The condition."""
    body: list[Node] = many(7)
    """The statements that run if it holds."""
    orelse: list[Node] = many(15)
    """The statements after `else`, or the `elif`."""


class With(_extras.MayBeAsync, Statement, number=14):
    """`with a as b: …` or `async with`."""

    kind = "With"
    items: list[WithItem] = many(17)
    """The context managers."""
    body: list[Node] = many(7)
    """The statements."""


class AsyncWith(With, number=15):
    """It counts as a `With` too."""

    kind = "AsyncWith"


class Match(Statement, number=16):
    """`match subject: …`"""

    kind = "Match"
    subject: Node = one(18)
    """What is matched."""
    cases: list[MatchCase] = many(19)
    """The arms."""


class Raise(Statement, number=17):
    """`raise exc from cause`"""

    kind = "Raise"
    exc: Node | None = one(20)
    """The exception."""
    cause: Node | None = one(21)
    """What follows `from`."""


class Try(_extras.TryExtras, Statement, number=18):
    """`try: …`, with `except` or `except*` handlers."""

    kind = "Try"
    body: list[Node] = many(7)
    """The guarded statements."""
    handlers: list[ExceptHandler] = many(22)
    """The `except` clauses."""
    orelse: list[Node] = many(15)
    """The statements after `else`."""
    finalbody: list[Node] = many(23)
    """The statements after `finally`."""


class TryStar(Try, number=19):
    """It counts as a `Try` too."""

    kind = "TryStar"


class Assert(Statement, number=20):
    """`assert test, msg`"""

    kind = "Assert"
    test: Node = one(16)
    """The condition."""
    msg: Node | None = one(24)
    """The message."""


class Import(_extras.MayBeLazy, Statement, number=21):
    """`import a.b as c`"""

    kind = "Import"
    names: list[Alias] = many(25)
    """The modules."""


class ImportFrom(_extras.ImportFromExtras, Statement, number=22):
    """`from .module import a as b`"""

    kind = "ImportFrom"
    module: Identifier | None = one(26)
    """The dotted name after `from`, without leading dots."""
    names: list[Alias] = many(25)
    """What is imported; `*` is a name here."""


class Global(Statement, number=23):
    """`global a, b`"""

    kind = "Global"
    names: list[Identifier] = many(25)
    """The names."""


class Nonlocal(Statement, number=24):
    """`nonlocal a, b`"""

    kind = "Nonlocal"
    names: list[Identifier] = many(25)
    """The names."""


class Expr(Statement, number=25):
    """An expression that stands as a statement."""

    kind = "Expr"
    value: Node = one(10)
    """The expression."""


class Pass(Statement, number=26):
    """`pass`"""

    kind = "Pass"


class Break(Statement, number=27):
    """`break`"""

    kind = "Break"


class Continue(Statement, number=28):
    """`continue`"""

    kind = "Continue"


class BoolOp(_extras.HasOperator, Expression, number=29):
    """`a and b and c`, or the same with `or`."""

    kind = "BoolOp"
    values: list[Node] = many(27)
    """The operands."""


class NamedExpr(Expression, number=30):
    """`target := value`"""

    kind = "NamedExpr"
    target: Name = one(12)
    """What is bound."""
    value: Node = one(10)
    """What is assigned."""


class BinOp(_extras.HasOperator, Expression, number=31):
    """`left + right`, with any binary operator."""

    kind = "BinOp"
    left: Node = one(28)
    """The left operand."""
    right: Node = one(29)
    """The right operand."""


class UnaryOp(_extras.HasOperator, Expression, number=32):
    """`-operand`, `+operand`, `~operand` or `not operand`."""

    kind = "UnaryOp"
    operand: Node = one(30)
    """The operand."""


class Lambda(Expression, number=33):
    """`lambda a: body`"""

    kind = "Lambda"
    args: Arguments = one(5)
    """The parameters."""
    body: Node = one(7)
    """The result."""


class IfExp(Expression, number=34):
    """`body if test else orelse`"""

    kind = "IfExp"
    body: Node = one(7)
    """The value if the condition holds."""
    test: Node = one(16)
    """The condition."""
    orelse: Node = one(15)
    """The value if it does not."""


class Dict(_extras.DictExtras, Expression, number=35):
    """`{key: value, **other}`. `items()` pairs keys with values."""

    kind = "Dict"
    values: list[Node] = many(27)
    """The values."""


class Set(Expression, number=36):
    """`{a, b}`"""

    kind = "Set"
    elts: list[Node] = many(32)
    """The elements."""


class ListComp(Expression, number=37):
    """`[elt for …]`"""

    kind = "ListComp"
    elt: Node = one(33)
    """The element."""
    generators: list[Comprehension] = many(34)
    """The `for` clauses."""


class SetComp(Expression, number=38):
    """`{elt for …}`"""

    kind = "SetComp"
    elt: Node = one(33)
    """The element."""
    generators: list[Comprehension] = many(34)
    """The `for` clauses."""


class DictComp(Expression, number=39):
    """`{key: value for …}`"""

    kind = "DictComp"
    key: Node | None = one(35)
    """The key; `{**value for …}` has none."""
    value: Node = one(10)
    """The value."""
    generators: list[Comprehension] = many(34)
    """The `for` clauses."""


class GeneratorExp(Expression, number=40):
    """`(elt for …)`. As a call's only argument it leaves out the call's parentheses."""

    kind = "GeneratorExp"
    elt: Node = one(33)
    """The element."""
    generators: list[Comprehension] = many(34)
    """The `for` clauses."""


class Await(Expression, number=41):
    """`await value`"""

    kind = "Await"
    value: Node = one(10)
    """What is awaited."""


class Yield(Expression, number=42):
    """`yield value`"""

    kind = "Yield"
    value: Node | None = one(10)
    """What is yielded."""


class YieldFrom(Expression, number=43):
    """`yield from value`"""

    kind = "YieldFrom"
    value: Node = one(10)
    """The iterable."""


class Compare(_extras.CompareExtras, Expression, number=44):
    """`left < a <= b`"""

    kind = "Compare"
    left: Node = one(28)
    """The first operand."""
    comparators: list[Node] = many(36)
    """The other operands."""


class Call(_extras.CallExtras, Expression, number=45):
    """`func(arg, key=value)`"""

    kind = "Call"
    func: Node = one(37)
    """What is called."""
    args: list[Node] = many(5)
    """The positional arguments, `*rest` included."""
    keywords: list[Keyword] = many(9)
    """The keyword arguments, `**rest` included."""


class FormattedValue(_extras.HasConversion, Expression, number=46):
    """`{value!r:spec}` in an f-string, braces included."""

    kind = "FormattedValue"
    value: Node = one(10)
    """The expression."""
    format_spec: JoinedStr | None = one(38)
    """What follows the `:`."""


class Interpolation(_extras.HasConversion, Expression, number=47):
    """`{value!r:spec}` in a t-string, braces included."""

    kind = "Interpolation"
    value: Node = one(10)
    """The expression."""
    format_spec: JoinedStr | None = one(38)
    """What follows the `:`."""


class JoinedStr(Expression, number=48):
    """`f"a{b}"`, with any strings written next to it; also a format specification."""

    kind = "JoinedStr"
    values: list[Node] = many(27)
    """`Constant` text and `FormattedValue`s."""


class TemplateStr(Expression, number=49):
    """`t"a{b}"`, with any t-strings written next to it."""

    kind = "TemplateStr"
    values: list[Node] = many(27)
    """`Constant` text and `Interpolation`s."""


class Constant(_extras.HasValue, Expression, number=50):
    """A number, string, bytes, `True`, `False`, `None` or `...`. Adjacent strings are one node."""

    kind = "Constant"


class Attribute(Expression, number=51):
    """`value.attr`"""

    kind = "Attribute"
    value: Node = one(10)
    """The object."""
    attr: Identifier = one(39)
    """The name after the dot."""


class Subscript(Expression, number=52):
    """`value[slice]`"""

    kind = "Subscript"
    value: Node = one(10)
    """The object."""
    slice: Node = one(40)
    """What stands in the brackets."""


class Starred(Expression, number=53):
    """`*value`"""

    kind = "Starred"
    value: Node = one(10)
    """What is unpacked."""


class Name(_extras.NameExtras, Expression, number=54):
    """A variable that is read, assigned or deleted."""

    kind = "Name"


class List(Expression, number=55):
    """`[a, b]`"""

    kind = "List"
    elts: list[Node] = many(32)
    """The elements."""


class Tuple(Expression, number=56):
    """`(a, b)` or `a, b`"""

    kind = "Tuple"
    elts: list[Node] = many(32)
    """The elements."""


class Slice(Expression, number=57):
    """`lower:upper:step` in a subscript."""

    kind = "Slice"
    lower: Node | None = one(41)
    """The start."""
    upper: Node | None = one(42)
    """The end."""
    step: Node | None = one(43)
    """The step."""


class MatchValue(Pattern, number=58):
    """`case 1` or `case Color.RED`"""

    kind = "MatchValue"
    value: Node = one(10)
    """What is compared."""


class MatchSingleton(_extras.HasValue, Pattern, number=59):
    """`case None`, `case True` or `case False`"""

    kind = "MatchSingleton"


class MatchSequence(Pattern, number=60):
    """`case [a, b]`"""

    kind = "MatchSequence"
    patterns: list[Node] = many(44)
    """The elements."""


class MatchMapping(Pattern, number=61):
    """`case {key: pattern, **rest}`"""

    kind = "MatchMapping"
    keys: list[Node] = many(31)
    """The keys."""
    patterns: list[Node] = many(44)
    """The pattern for each key."""
    rest: Identifier | None = one(45)
    """The name after `**`."""


class MatchClass(Pattern, number=62):
    """`case Cls(pattern, attr=pattern)`"""

    kind = "MatchClass"
    cls: Node = one(46)
    """The class."""
    patterns: list[Node] = many(44)
    """The positional patterns."""
    kwd_attrs: list[Identifier] = many(47)
    """The keywords."""
    kwd_patterns: list[Node] = many(48)
    """The pattern for each keyword."""


class MatchStar(Pattern, number=63):
    """`*name` or `*_` in a sequence pattern."""

    kind = "MatchStar"
    name: Identifier | None = one(3)
    """What is bound."""


class MatchAs(Pattern, number=64):
    """`case pattern as name`, `case name` or `case _`"""

    kind = "MatchAs"
    pattern: Node | None = one(49)
    """What stands before `as`."""
    name: Identifier | None = one(3)
    """What is bound."""


class MatchOr(Pattern, number=65):
    """`case a | b`"""

    kind = "MatchOr"
    patterns: list[Node] = many(44)
    """The alternatives."""


class Module(Node, number=66):
    """The whole file."""

    kind = "Module"
    body: list[Node] = many(7)
    """The statements."""


class Identifier(_extras.IdentifierExtras, number=67):
    """A name that is no expression: of a function, attribute, parameter, keyword or module."""

    kind = "Identifier"


class Arguments(_extras.ArgumentsExtras, number=68):
    """The parameters of a function or lambda. `parameters()` lists them all."""

    kind = "arguments"
    posonlyargs: list[Arg] = many(50)
    """Those before `/`."""
    args: list[Arg] = many(5)
    """The ordinary ones."""
    vararg: Arg | None = one(51)
    """`*args`"""
    kwonlyargs: list[Arg] = many(52)
    """Those after `*`."""
    kwarg: Arg | None = one(53)
    """`**kwargs`"""
    defaults: list[Node] = many(54)
    """The defaults of the positional parameters."""


class Arg(_extras.ArgExtras, number=69):
    """One parameter, `arg: annotation`, without its stars or its `default()`."""

    kind = "arg"
    arg: Identifier = one(56)
    """Its name."""
    annotation: Node | None = one(13)
    """Its type."""


class Keyword(Node, number=70):
    """`arg=value` or `**value` in a call or among a class's bases."""

    kind = "keyword"
    arg: Identifier | None = one(56)
    """The keyword; `**value` has none."""
    value: Node = one(10)
    """The value."""


class Alias(_extras.AliasExtras, number=71):
    """`name as asname` in an import."""

    kind = "alias"
    name: Identifier = one(3)
    """The dotted name, or `*`."""
    asname: Identifier | None = one(57)
    """What follows `as`."""


class WithItem(Node, number=72):
    """`context_expr as optional_vars`"""

    kind = "withitem"
    context_expr: Node = one(58)
    """The context manager."""
    optional_vars: Node | None = one(59)
    """What follows `as`."""


class ExceptHandler(Node, number=73):
    """`except Error as name: …`"""

    kind = "ExceptHandler"
    type: Node | None = one(60)
    """What is caught."""
    name: Identifier | None = one(3)
    """What follows `as`."""
    body: list[Node] = many(7)
    """The statements."""


class MatchCase(Node, number=74):
    """`case pattern if guard: …`"""

    kind = "match_case"
    pattern: Node = one(49)
    """The pattern."""
    guard: Node | None = one(61)
    """The condition."""
    body: list[Node] = many(7)
    """The statements."""


class Comprehension(_extras.MayBeAsync, number=75):
    """`for target in iter if condition` in a comprehension."""

    kind = "comprehension"
    target: Node = one(12)
    """The loop variable."""
    iter: Node = one(14)
    """What is iterated."""
    ifs: list[Node] = many(62)
    """The conditions."""


class TypeVar(Node, number=76):
    """`T: bound = default` among type parameters."""

    kind = "TypeVar"
    name: Identifier = one(3)
    """Its name."""
    bound: Node | None = one(63)
    """Its bound or constraints."""
    default_value: Node | None = one(64)
    """Its default."""


class ParamSpec(Node, number=77):
    """`**P` among type parameters."""

    kind = "ParamSpec"
    name: Identifier = one(3)
    """Its name."""
    default_value: Node | None = one(64)
    """Its default."""


class TypeVarTuple(Node, number=78):
    """`*Ts` among type parameters."""

    kind = "TypeVarTuple"
    name: Identifier = one(3)
    """Its name."""
    default_value: Node | None = one(64)
    """Its default."""


# CPython's own spellings.
arguments = Arguments
arg = Arg
keyword = Keyword
alias = Alias
withitem = WithItem
match_case = MatchCase
comprehension = Comprehension

__all__ = [
    "Alias",
    "AnnAssign",
    "Arg",
    "Arguments",
    "Assert",
    "Assign",
    "AsyncFor",
    "AsyncFunctionDef",
    "AsyncWith",
    "Attribute",
    "AugAssign",
    "Await",
    "BinOp",
    "BoolOp",
    "Break",
    "Call",
    "ClassDef",
    "Compare",
    "Comprehension",
    "Constant",
    "Continue",
    "Delete",
    "Dict",
    "DictComp",
    "ExceptHandler",
    "Expr",
    "For",
    "FormattedValue",
    "FunctionDef",
    "GeneratorExp",
    "Global",
    "Identifier",
    "If",
    "IfExp",
    "Import",
    "ImportFrom",
    "Interpolation",
    "JoinedStr",
    "Keyword",
    "Lambda",
    "List",
    "ListComp",
    "Match",
    "MatchAs",
    "MatchCase",
    "MatchClass",
    "MatchMapping",
    "MatchOr",
    "MatchSequence",
    "MatchSingleton",
    "MatchStar",
    "MatchValue",
    "Module",
    "Name",
    "NamedExpr",
    "Nonlocal",
    "ParamSpec",
    "Pass",
    "Raise",
    "Return",
    "Set",
    "SetComp",
    "Slice",
    "Starred",
    "Subscript",
    "TemplateStr",
    "Try",
    "TryStar",
    "Tuple",
    "TypeAlias",
    "TypeVar",
    "TypeVarTuple",
    "UnaryOp",
    "While",
    "With",
    "WithItem",
    "Yield",
    "YieldFrom",
    "alias",
    "arg",
    "arguments",
    "comprehension",
    "keyword",
    "match_case",
    "withitem",
]
