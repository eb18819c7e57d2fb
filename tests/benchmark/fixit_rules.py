"""`no-print` and `bare-except` as Fixit rules."""

import libcst
from fixit import LintRule


class NoPrint(LintRule):
    def visit_Call(self, node: libcst.Call) -> None:
        if isinstance(node.func, libcst.Name) and node.func.value == "print":
            self.report(node, "use a logger")


class BareExcept(LintRule):
    def visit_ExceptHandler(self, node: libcst.ExceptHandler) -> None:
        if node.type is None:
            self.report(node, "name the exceptions")
