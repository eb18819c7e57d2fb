//! The one table of node kinds and fields. Their numbers are part of the ABI: append, never change.

use super::declare::{fields, kinds};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Group {
    Statement,
    Expression,
    Pattern,
    Part,
}

/// One row of the table of kinds, for the generated reference.
pub struct KindReference {
    /// The SDK's type.
    pub view: &'static str,
    /// The kinds that it stands for.
    pub kinds: &'static [Kind],
    /// `Statement`, `Expression`, `Pattern` or `Part`.
    pub group: &'static str,
    /// The Python that it matches.
    pub documentation: &'static str,
    /// Each field's method, its count (`one`, `maybe` or `many`), its type and its meaning.
    pub fields: &'static [[&'static str; 4]],
}

fields! {
    Root = 1 "root",
    DecoratorList = 2 "decorator_list",
    Name = 3 "name",
    TypeParams = 4 "type_params",
    Args = 5 "args",
    Returns = 6 "returns",
    Body = 7 "body",
    Bases = 8 "bases",
    Keywords = 9 "keywords",
    Value = 10 "value",
    Targets = 11 "targets",
    Target = 12 "target",
    Annotation = 13 "annotation",
    Iter = 14 "iter",
    Orelse = 15 "orelse",
    Test = 16 "test",
    Items = 17 "items",
    Subject = 18 "subject",
    Cases = 19 "cases",
    Exc = 20 "exc",
    Cause = 21 "cause",
    Handlers = 22 "handlers",
    Finalbody = 23 "finalbody",
    Msg = 24 "msg",
    Names = 25 "names",
    Module = 26 "module",
    Values = 27 "values",
    Left = 28 "left",
    Right = 29 "right",
    Operand = 30 "operand",
    Keys = 31 "keys",
    Elts = 32 "elts",
    Elt = 33 "elt",
    Generators = 34 "generators",
    Key = 35 "key",
    Comparators = 36 "comparators",
    Func = 37 "func",
    FormatSpec = 38 "format_spec",
    Attr = 39 "attr",
    Slice = 40 "slice",
    Lower = 41 "lower",
    Upper = 42 "upper",
    Step = 43 "step",
    Patterns = 44 "patterns",
    Rest = 45 "rest",
    Cls = 46 "cls",
    KwdAttrs = 47 "kwd_attrs",
    KwdPatterns = 48 "kwd_patterns",
    Pattern = 49 "pattern",
    Posonlyargs = 50 "posonlyargs",
    Vararg = 51 "vararg",
    Kwonlyargs = 52 "kwonlyargs",
    Kwarg = 53 "kwarg",
    Defaults = 54 "defaults",
    KwDefaults = 55 "kw_defaults",
    Arg = 56 "arg",
    Asname = 57 "asname",
    ContextExpr = 58 "context_expr",
    OptionalVars = 59 "optional_vars",
    Type = 60 "type",
    Guard = 61 "guard",
    Ifs = 62 "ifs",
    Bound = 63 "bound",
    DefaultValue = 64 "default_value",
}

kinds! {
    Statement {
        /// `def f(a): …` or `async def f(a): …`. It starts at `def` or `async`, after its decorators.
        FunctionDef [FunctionDef = 1, AsyncFunctionDef = 2] {
            /// The decorators, each without its `@`.
            decorator_list: many Node in DecoratorList,
            /// The function's name.
            name: one Identifier in Name,
            /// The `T` of `def f[T]()`.
            type_params: many Node in TypeParams,
            /// The parameters, with their parentheses.
            args: one Arguments in Args,
            /// The return annotation.
            returns: maybe Node in Returns,
            /// The statements.
            body: many Node in Body,
        }
        /// `class C(Base, key=value): …`. It starts at `class`, after its decorators.
        ClassDef [ClassDef = 3] {
            /// The decorators, each without its `@`.
            decorator_list: many Node in DecoratorList,
            /// The class's name.
            name: one Identifier in Name,
            /// The `T` of `class C[T]`.
            type_params: many Node in TypeParams,
            /// The bases, as written.
            bases: many Node in Bases,
            /// Keywords such as `metaclass=M`.
            keywords: many Keyword in Keywords,
            /// The statements.
            body: many Node in Body,
        }
        /// `return value`
        Return [Return = 4] {
            /// What is returned.
            value: maybe Node in Value,
        }
        /// `del a, b`
        Delete [Delete = 5] {
            /// What is deleted.
            targets: many Node in Targets,
        }
        /// `a = b = value`
        Assign [Assign = 6] {
            /// What stands before each `=`.
            targets: many Node in Targets,
            /// What is assigned.
            value: one Node in Value,
        }
        /// `type Name[T] = value`
        TypeAlias [TypeAlias = 7] {
            /// The alias.
            name: one Name in Name,
            /// Its type parameters.
            type_params: many Node in TypeParams,
            /// What it stands for.
            value: one Node in Value,
        }
        /// `target += value`, with any operator.
        AugAssign [AugAssign = 8] {
            /// What is updated.
            target: one Node in Target,
            /// The right operand.
            value: one Node in Value,
        }
        /// `target: annotation = value`
        AnnAssign [AnnAssign = 9] {
            /// What is annotated.
            target: one Node in Target,
            /// The type.
            annotation: one Node in Annotation,
            /// What is assigned.
            value: maybe Node in Value,
        }
        /// `for target in iter: …` or `async for`.
        For [For = 10, AsyncFor = 11] {
            /// The loop variable.
            target: one Node in Target,
            /// What is iterated.
            iter: one Node in Iter,
            /// The statements of the loop.
            body: many Node in Body,
            /// The statements after `else`.
            orelse: many Node in Orelse,
        }
        /// `while test: …`
        While [While = 12] {
            /// The condition.
            test: one Node in Test,
            /// The statements of the loop.
            body: many Node in Body,
            /// The statements after `else`.
            orelse: many Node in Orelse,
        }
        /// `if test: …`. An `elif` is an `If` that stands alone in `orelse`.
        If [If = 13] {
            /// The condition.
            test: one Node in Test,
            /// The statements that run if it holds.
            body: many Node in Body,
            /// The statements after `else`, or the `elif`.
            orelse: many Node in Orelse,
        }
        /// `with a as b: …` or `async with`.
        With [With = 14, AsyncWith = 15] {
            /// The context managers.
            items: many WithItem in Items,
            /// The statements.
            body: many Node in Body,
        }
        /// `match subject: …`
        Match [Match = 16] {
            /// What is matched.
            subject: one Node in Subject,
            /// The arms.
            cases: many MatchCase in Cases,
        }
        /// `raise exc from cause`
        Raise [Raise = 17] {
            /// The exception.
            exc: maybe Node in Exc,
            /// What follows `from`.
            cause: maybe Node in Cause,
        }
        /// `try: …`, with `except` or `except*` handlers.
        Try [Try = 18, TryStar = 19] {
            /// The guarded statements.
            body: many Node in Body,
            /// The `except` clauses.
            handlers: many ExceptHandler in Handlers,
            /// The statements after `else`.
            orelse: many Node in Orelse,
            /// The statements after `finally`.
            finalbody: many Node in Finalbody,
        }
        /// `assert test, msg`
        Assert [Assert = 20] {
            /// The condition.
            test: one Node in Test,
            /// The message.
            msg: maybe Node in Msg,
        }
        /// `import a.b as c`
        Import [Import = 21] {
            /// The modules.
            names: many Alias in Names,
        }
        /// `from .module import a as b`
        ImportFrom [ImportFrom = 22] {
            /// The dotted name after `from`, without leading dots.
            module: maybe Identifier in Module,
            /// What is imported; `*` is a name here.
            names: many Alias in Names,
        }
        /// `global a, b`
        Global [Global = 23] {
            /// The names.
            names: many Identifier in Names,
        }
        /// `nonlocal a, b`
        Nonlocal [Nonlocal = 24] {
            /// The names.
            names: many Identifier in Names,
        }
        /// An expression that stands as a statement.
        Expr [Expr = 25] {
            /// The expression.
            value: one Node in Value,
        }
        /// `pass`
        Pass [Pass = 26] {}
        /// `break`
        Break [Break = 27] {}
        /// `continue`
        Continue [Continue = 28] {}
    }
    Expression {
        /// `a and b and c`, or the same with `or`.
        BoolOp [BoolOp = 29] {
            /// The operands.
            values: many Node in Values,
        }
        /// `target := value`
        NamedExpr [NamedExpr = 30] {
            /// What is bound.
            target: one Name in Target,
            /// What is assigned.
            value: one Node in Value,
        }
        /// `left + right`, with any binary operator.
        BinOp [BinOp = 31] {
            /// The left operand.
            left: one Node in Left,
            /// The right operand.
            right: one Node in Right,
        }
        /// `-operand`, `+operand`, `~operand` or `not operand`.
        UnaryOp [UnaryOp = 32] {
            /// The operand.
            operand: one Node in Operand,
        }
        /// `lambda a: body`
        Lambda [Lambda = 33] {
            /// The parameters.
            args: one Arguments in Args,
            /// The result.
            body: one Node in Body,
        }
        /// `body if test else orelse`
        IfExp [IfExp = 34] {
            /// The value if the condition holds.
            body: one Node in Body,
            /// The condition.
            test: one Node in Test,
            /// The value if it does not.
            orelse: one Node in Orelse,
        }
        /// `{key: value, **other}`. `items()` pairs keys with values.
        Dict [Dict = 35] {
            /// The keys; `**other` has none.
            keys: many Node in Keys,
            /// The values.
            values: many Node in Values,
        }
        /// `{a, b}`
        Set [Set = 36] {
            /// The elements.
            elts: many Node in Elts,
        }
        /// `[elt for …]`
        ListComp [ListComp = 37] {
            /// The element.
            elt: one Node in Elt,
            /// The `for` clauses.
            generators: many Comprehension in Generators,
        }
        /// `{elt for …}`
        SetComp [SetComp = 38] {
            /// The element.
            elt: one Node in Elt,
            /// The `for` clauses.
            generators: many Comprehension in Generators,
        }
        /// `{key: value for …}`
        DictComp [DictComp = 39] {
            /// The key; `{**value for …}` has none.
            key: maybe Node in Key,
            /// The value.
            value: one Node in Value,
            /// The `for` clauses.
            generators: many Comprehension in Generators,
        }
        /// `(elt for …)`. As a call's only argument it leaves out the call's parentheses.
        GeneratorExp [GeneratorExp = 40] {
            /// The element.
            elt: one Node in Elt,
            /// The `for` clauses.
            generators: many Comprehension in Generators,
        }
        /// `await value`
        Await [Await = 41] {
            /// What is awaited.
            value: one Node in Value,
        }
        /// `yield value`
        Yield [Yield = 42] {
            /// What is yielded.
            value: maybe Node in Value,
        }
        /// `yield from value`
        YieldFrom [YieldFrom = 43] {
            /// The iterable.
            value: one Node in Value,
        }
        /// `left < a <= b`
        Compare [Compare = 44] {
            /// The first operand.
            left: one Node in Left,
            /// The other operands.
            comparators: many Node in Comparators,
        }
        /// `func(arg, key=value)`
        Call [Call = 45] {
            /// What is called.
            func: one Node in Func,
            /// The positional arguments, `*rest` included.
            args: many Node in Args,
            /// The keyword arguments, `**rest` included.
            keywords: many Keyword in Keywords,
        }
        /// `{value!r:spec}` in an f-string, braces included.
        FormattedValue [FormattedValue = 46] {
            /// The expression.
            value: one Node in Value,
            /// What follows the `:`.
            format_spec: maybe JoinedStr in FormatSpec,
        }
        /// `{value!r:spec}` in a t-string, braces included.
        Interpolation [Interpolation = 47] {
            /// The expression.
            value: one Node in Value,
            /// What follows the `:`.
            format_spec: maybe JoinedStr in FormatSpec,
        }
        /// `f"a{b}"`, with any strings written next to it; also a format specification.
        JoinedStr [JoinedStr = 48] {
            /// `Constant` text and `FormattedValue`s.
            values: many Node in Values,
        }
        /// `t"a{b}"`, with any t-strings written next to it.
        TemplateStr [TemplateStr = 49] {
            /// `Constant` text and `Interpolation`s.
            values: many Node in Values,
        }
        /// A number, string, bytes, `True`, `False`, `None` or `...`. Adjacent strings are one node.
        Constant [Constant = 50] {}
        /// `value.attr`
        Attribute [Attribute = 51] {
            /// The object.
            value: one Node in Value,
            /// The name after the dot.
            attr: one Identifier in Attr,
        }
        /// `value[slice]`
        Subscript [Subscript = 52] {
            /// The object.
            value: one Node in Value,
            /// What stands in the brackets.
            slice: one Node in Slice,
        }
        /// `*value`
        Starred [Starred = 53] {
            /// What is unpacked.
            value: one Node in Value,
        }
        /// A variable that is read, assigned or deleted.
        Name [Name = 54] {}
        /// `[a, b]`
        List [List = 55] {
            /// The elements.
            elts: many Node in Elts,
        }
        /// `(a, b)` or `a, b`
        Tuple [Tuple = 56] {
            /// The elements.
            elts: many Node in Elts,
        }
        /// `lower:upper:step` in a subscript.
        Slice [Slice = 57] {
            /// The start.
            lower: maybe Node in Lower,
            /// The end.
            upper: maybe Node in Upper,
            /// The step.
            step: maybe Node in Step,
        }
    }
    Pattern {
        /// `case 1` or `case Color.RED`
        MatchValue [MatchValue = 58] {
            /// What is compared.
            value: one Node in Value,
        }
        /// `case None`, `case True` or `case False`
        MatchSingleton [MatchSingleton = 59] {}
        /// `case [a, b]`
        MatchSequence [MatchSequence = 60] {
            /// The elements.
            patterns: many Node in Patterns,
        }
        /// `case {key: pattern, **rest}`
        MatchMapping [MatchMapping = 61] {
            /// The keys.
            keys: many Node in Keys,
            /// The pattern for each key.
            patterns: many Node in Patterns,
            /// The name after `**`.
            rest: maybe Identifier in Rest,
        }
        /// `case Cls(pattern, attr=pattern)`
        MatchClass [MatchClass = 62] {
            /// The class.
            cls: one Node in Cls,
            /// The positional patterns.
            patterns: many Node in Patterns,
            /// The keywords.
            kwd_attrs: many Identifier in KwdAttrs,
            /// The pattern for each keyword.
            kwd_patterns: many Node in KwdPatterns,
        }
        /// `*name` or `*_` in a sequence pattern.
        MatchStar [MatchStar = 63] {
            /// What is bound.
            name: maybe Identifier in Name,
        }
        /// `case pattern as name`, `case name` or `case _`
        MatchAs [MatchAs = 64] {
            /// What stands before `as`.
            pattern: maybe Node in Pattern,
            /// What is bound.
            name: maybe Identifier in Name,
        }
        /// `case a | b`
        MatchOr [MatchOr = 65] {
            /// The alternatives.
            patterns: many Node in Patterns,
        }
    }
    Part {
        /// The whole file.
        Module [Module = 66] {
            /// The statements.
            body: many Node in Body,
        }
        /// A name that is no expression: of a function, attribute, parameter, keyword or module.
        Identifier [Identifier = 67] {}
        /// The parameters of a function or lambda. `parameters()` lists them all.
        Arguments [Arguments = 68 "arguments"] {
            /// Those before `/`.
            posonlyargs: many Arg in Posonlyargs,
            /// The ordinary ones.
            args: many Arg in Args,
            /// `*args`
            vararg: maybe Arg in Vararg,
            /// Those after `*`.
            kwonlyargs: many Arg in Kwonlyargs,
            /// `**kwargs`
            kwarg: maybe Arg in Kwarg,
            /// The defaults of the positional parameters.
            defaults: many Node in Defaults,
            /// The defaults of the keyword-only parameters.
            kw_defaults: many Node in KwDefaults,
        }
        /// One parameter, `arg: annotation`, without its stars or its `default()`.
        Arg [Arg = 69 "arg"] {
            /// Its name.
            arg: one Identifier in Arg,
            /// Its type.
            annotation: maybe Node in Annotation,
        }
        /// `arg=value` or `**value` in a call or among a class's bases.
        Keyword [Keyword = 70 "keyword"] {
            /// The keyword; `**value` has none.
            arg: maybe Identifier in Arg,
            /// The value.
            value: one Node in Value,
        }
        /// `name as asname` in an import.
        Alias [Alias = 71 "alias"] {
            /// The dotted name, or `*`.
            name: one Identifier in Name,
            /// What follows `as`.
            asname: maybe Identifier in Asname,
        }
        /// `context_expr as optional_vars`
        WithItem [WithItem = 72 "withitem"] {
            /// The context manager.
            context_expr: one Node in ContextExpr,
            /// What follows `as`.
            optional_vars: maybe Node in OptionalVars,
        }
        /// `except Error as name: …`
        ExceptHandler [ExceptHandler = 73] {
            /// What is caught.
            r#type: maybe Node in Type,
            /// What follows `as`.
            name: maybe Identifier in Name,
            /// The statements.
            body: many Node in Body,
        }
        /// `case pattern if guard: …`
        MatchCase [MatchCase = 74 "match_case"] {
            /// The pattern.
            pattern: one Node in Pattern,
            /// The condition.
            guard: maybe Node in Guard,
            /// The statements.
            body: many Node in Body,
        }
        /// `for target in iter if condition` in a comprehension.
        Comprehension [Comprehension = 75 "comprehension"] {
            /// The loop variable.
            target: one Node in Target,
            /// What is iterated.
            iter: one Node in Iter,
            /// The conditions.
            ifs: many Node in Ifs,
        }
        /// `T: bound = default` among type parameters.
        TypeVar [TypeVar = 76] {
            /// Its name.
            name: one Identifier in Name,
            /// Its bound or constraints.
            bound: maybe Node in Bound,
            /// Its default.
            default_value: maybe Node in DefaultValue,
        }
        /// `**P` among type parameters.
        ParamSpec [ParamSpec = 77] {
            /// Its name.
            name: one Identifier in Name,
            /// Its default.
            default_value: maybe Node in DefaultValue,
        }
        /// `*Ts` among type parameters.
        TypeVarTuple [TypeVarTuple = 78] {
            /// Its name.
            name: one Identifier in Name,
            /// Its default.
            default_value: maybe Node in DefaultValue,
        }
    }
}
