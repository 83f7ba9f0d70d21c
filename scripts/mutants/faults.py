"""The faults that can be planted in a file."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import libcst as cst
from libcst import matchers
from libcst.metadata import MetadataWrapper, PositionProvider
from mutmut.mutation.mutators import mutation_operators

# These only reword a message, or else crash at once.
LEFT_OUT = ("string.", "assignment", "lambda")
# What decides no result.
INERT = (
    matchers.Annotation()
    | matchers.Raise()
    | matchers.FormattedString()
    | matchers.Arg(keyword=matchers.Name("strict") | matchers.Name("frozen"))
    | matchers.Assign([matchers.AssignTarget(matchers.Name("__all__"))])
)


@dataclass(frozen=True)
class Fault:
    path: Path
    line: int
    module: cst.Module
    old: cst.CSTNode
    new: cst.CSTNode

    @property
    def source(self) -> str:
        return self.module.code_for_node(self.module.deep_replace(self.old, self.new))

    @property
    def description(self) -> str:
        """Without the line's number, so that it outlasts an edit."""
        line = self.module.code.splitlines()[self.line - 1]
        old, new = map(self.module.code_for_node, (self.old, self.new))
        return " ".join(f"{self.path.as_posix()} | {line} | {old} -> {new}".split())


def faults_in(package: Path, path: Path) -> Iterator[Fault]:
    wrapper = MetadataWrapper(cst.parse_module(path.read_bytes()))
    places = wrapper.resolve(PositionProvider)
    for node in _nodes(wrapper.module):
        for new in _changes(node):
            line = places[node].start.line
            yield Fault(path.relative_to(package), line, wrapper.module, node, new)


def _nodes(node: cst.CSTNode) -> Iterator[cst.CSTNode]:
    if not matchers.matches(node, INERT):
        yield node
        for child in node.children:
            yield from _nodes(child)


def _changes(node: cst.CSTNode) -> Iterator[cst.CSTNode]:
    if isinstance(node, cst.Call):
        for at, argument in enumerate(node.args):
            if argument.keyword and not matchers.matches(argument, INERT):
                yield node.with_changes(args=[*node.args[:at], *node.args[at + 1 :]])
        return
    if isinstance(node, cst.Tuple | cst.List | cst.Set | cst.Dict) and len(node.elements) > 2:
        for at in range(len(node.elements)):
            yield node.with_changes(elements=[*node.elements[:at], *node.elements[at + 1 :]])
    for kind, name, operator in mutation_operators:
        if isinstance(node, kind) and not name.startswith(LEFT_OUT):
            yield from operator(node)
