"""The language of the kernel's formulas: polynomials in triples, and their expansion to numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum, auto


class Op(Enum):
    """What a node computes."""

    INPUT = auto()  # a point whose coordinates are doubles
    IMPLICIT = auto()  # a point known to each stage only as well as that stage can hold it
    CONSTANT = auto()
    ADD = auto()
    SUBTRACT = auto()
    MULTIPLY = auto()
    CROSS = auto()
    DOT = auto()
    COMPONENT = auto()


@dataclass(frozen=True)
class Node:
    """A triple, with arithmetic lane by lane. A number is a triple of three equal lanes."""

    op: Op
    operands: tuple[Node, ...] = ()
    name: str = ""  # of a point, as C spells it
    index: int = 0  # the value of a constant, or a lane counted from the formula's axis

    def __add__(self, other: Node) -> Node:
        return Node(Op.ADD, (self, other))

    def __sub__(self, other: Node) -> Node:
        return Node(Op.SUBTRACT, (self, other))

    def __mul__(self, other: Node) -> Node:
        return Node(Op.MULTIPLY, (self, other))

    @property
    def is_point(self) -> bool:
        """Whether this is an argument of the formula."""
        return self.op in (Op.INPUT, Op.IMPLICIT)

    @property
    def is_difference(self) -> bool:
        """Whether this is one point less another, where the error analysis starts."""
        return self.op is Op.SUBTRACT and all(operand.is_point for operand in self.operands)


def constant(value: int) -> Node:
    """A small whole number."""
    return Node(Op.CONSTANT, index=value)


def cross(u: Node, v: Node) -> Node:
    """The cross product."""
    return Node(Op.CROSS, (u, v))


def dot(u: Node, v: Node) -> Node:
    """The dot product."""
    return Node(Op.DOT, (u, v))


def component(u: Node, step: int = 0) -> Node:
    """Coordinate (axis + step) % 3, where the axis is an argument of the emitted function."""
    return Node(Op.COMPONENT, (u,), index=step)


def lane(node: Node, index: int) -> Node:
    """One lane of a triple, as sums and products of coordinates."""
    index %= 3
    if node.is_point:
        return Node(node.op, name=node.name, index=index)
    if node.op is Op.CONSTANT:
        return node
    if node.op is Op.COMPONENT:
        return lane(node.operands[0], node.index)
    u, v = node.operands
    if node.op is Op.CROSS:
        return lane(u, index + 1) * lane(v, index + 2) - lane(u, index + 2) * lane(v, index + 1)
    if node.op is Op.DOT:
        return lane(u, 0) * lane(v, 0) + lane(u, 1) * lane(v, 1) + lane(u, 2) * lane(v, 2)
    return Node(node.op, (lane(u, index), lane(v, index)))


def in_order(roots: Iterable[Node]) -> list[Node]:
    """Every node under the roots once, each after its operands."""
    seen: dict[Node, None] = {}

    def visit(node: Node) -> None:
        if node not in seen:
            for operand in node.operands:
                visit(operand)
            seen[node] = None

    for root in roots:
        visit(root)
    return list(seen)


@dataclass(frozen=True)
class Quotient:
    """The point base + numerator / denominator."""

    base: Node
    numerator: Node
    denominator: Node


class Stage(Enum):
    """The arithmetic in which a formula is emitted."""

    FILTER = auto()
    WIDE = auto()
    EXACT = auto()


@dataclass(frozen=True)
class Formula:
    """A predicate, which is the sign of a polynomial, or a construction."""

    name: str
    summary: str
    points: tuple[Node, ...]
    result: Node | Quotient
    stages: tuple[Stage, ...]

    @property
    def roots(self) -> tuple[Node, ...]:
        """The polynomials to evaluate."""
        if isinstance(self.result, Quotient):
            return (self.result.numerator, self.result.denominator)
        return (self.result,)

    @property
    def has_axis(self) -> bool:
        """Whether the emitted functions take an axis."""
        return any(node.op is Op.COMPONENT for node in in_order(self.roots))


def predicate(
    name: str, body: Callable[..., Node], points: str, stages: tuple[Stage, ...]
) -> Formula:
    """Each letter of `points` names an argument; a capital makes it an implicit point."""
    nodes = tuple(
        Node(Op.IMPLICIT if letter.isupper() else Op.INPUT, name=letter.lower())
        for letter in points
    )
    return Formula(name, body.__doc__ or "", nodes, body(*nodes), stages)


def construction(body: Callable[..., Quotient], op: Op = Op.INPUT) -> Formula:
    """The arguments are the elements of one array, as an mf_point keeps them."""
    array = "input" if op is Op.INPUT else "parts"
    nodes = tuple(Node(op, name=f"{array}[{i}]") for i in range(body.__code__.co_argcount))
    stages = (Stage.WIDE, Stage.EXACT)
    return Formula(body.__name__, body.__doc__ or "", nodes, body(*nodes), stages)
