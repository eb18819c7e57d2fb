"""The SDK for writing `prose` rules in Python.

    from prose_host import Assert, rule

    @rule(Assert, invalid=["assert ready"])
    def no_assert(statement: Assert) -> None:
        '''Flags `assert`, which Python leaves out under `-O`.'''
        statement.report("raise an exception instead")

`prose` carries its own copy of this package. The installed one serves editors, type checkers and
`prose_host.testing`.
"""

from prose_host._file import File as File
from prose_host._file import Settings as Settings
from prose_host._fix import Fix as Fix
from prose_host._kinds import BindingKind as BindingKind
from prose_host._kinds import Context as Context
from prose_host._kinds import Operator as Operator
from prose_host._kinds import ScopeKind as ScopeKind
from prose_host._kinds import TokenKind as TokenKind
from prose_host._names import Binding as Binding
from prose_host._names import Scope as Scope
from prose_host._names import Variable as Variable
from prose_host._node import Expression as Expression
from prose_host._node import Node as Node
from prose_host._node import Pattern as Pattern
from prose_host._node import Statement as Statement
from prose_host._nodes import *
from prose_host._project import Answer as Answer
from prose_host._project import Definition as Definition
from prose_host._project import DefinitionKind as DefinitionKind
from prose_host._project import ImportTiming as ImportTiming
from prose_host._project import ModuleImport as ModuleImport
from prose_host._project import Project as Project
from prose_host._project import ProjectClass as ProjectClass
from prose_host._project import Route as Route
from prose_host._ranged import Ranged as Ranged
from prose_host._rule import rule as rule
from prose_host._text import Line as Line
from prose_host._text import StringPart as StringPart
from prose_host._text import Token as Token
