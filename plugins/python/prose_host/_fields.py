"""The descriptors that read a node's fields from the tree's arrays."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from prose_host._node import Node


def one(field: int) -> Any:
    """A field that holds one node, or none."""

    def child(node: Node) -> Any:
        tree = node._tree
        index = node._index + 1
        end = tree.afters[node._index]
        while index < end:
            if tree.fields[index] == field:
                return tree.node(index)
            index = tree.afters[index]
        return None

    return property(child)


def many(field: int) -> Any:
    """A field that holds a list."""
    return _Many(field)


class _Many:
    """Makes the list when it is first read, and leaves it in the node for later reads."""

    def __init__(self, field: int) -> None:
        self.field = field

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, node: Node | None, owner: type | None = None) -> Any:
        if node is None:
            return self
        tree = node._tree
        children = []
        index = node._index + 1
        end = tree.afters[node._index]
        while index < end:
            if tree.fields[index] == self.field:
                children.append(tree.node(index))
            index = tree.afters[index]
        setattr(node, self.name, children)
        return children
