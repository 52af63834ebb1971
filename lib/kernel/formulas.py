"""Every predicate and construction of the kernel, each stated once.

Points enter only through their differences, after Guo and Fu, section 3, so that errors grow with
the size of a configuration and not with its distance from the origin.
"""

from expression import (
    Node,
    Op,
    Quotient,
    Stage,
    component,
    constant,
    construction,
    cross,
    dot,
    predicate,
)


def normal(a: Node, b: Node, c: Node) -> Node:
    """Twice the area of a triangle, along its front."""
    return cross(b - a, c - a)


def compare(p: Node, q: Node) -> Node:
    """Positive if the first point is further along the axis."""
    return component(p - q)


def orient2d(a: Node, b: Node, c: Node) -> Node:
    """Positive if the points turn counter-clockwise about the axis."""
    return component(normal(a, b, c))


def orient3d(a: Node, b: Node, c: Node, d: Node) -> Node:
    """Positive if the last point is in front of the triangle."""
    return dot(normal(a, b, c), d - a)


def incircle(a: Node, b: Node, c: Node, d: Node) -> Node:
    """Positive if, seen along the axis, d is inside the counter-clockwise circle a, b, c."""

    def term(p: Node, q: Node, r: Node) -> Node:
        squares = (p - d) * (p - d)
        return (component(squares, 1) + component(squares, 2)) * orient2d(d, q, r)

    return term(a, b, c) + term(b, c, a) + term(c, a, b)


def line_line(a: Node, b: Node, p: Node, q: Node) -> Quotient:
    """Where two lines meet, given an axis along which they do not look parallel."""
    return Quotient(a, (b - a) * component(cross(p - a, q - p)), component(cross(b - a, q - p)))


def line_plane(a: Node, b: Node, o: Node, p: Node, q: Node) -> Quotient:
    """Where a line meets a plane."""
    front = normal(o, p, q)
    return Quotient(a, (b - a) * dot(front, o - a), dot(front, b - a))


def three_planes(
    a: Node, b: Node, c: Node, o: Node, p: Node, q: Node, r: Node, s: Node, t: Node
) -> Quotient:
    """Where three planes meet, by Cramer's rule."""
    first, second, third = normal(a, b, c), normal(o, p, q), normal(r, s, t)
    line = cross(first, second)
    offset = cross(third, first) * dot(second, o - a) + line * dot(third, r - a)
    return Quotient(a, offset, dot(third, line))


def centroid(p: Node, q: Node, r: Node) -> Quotient:
    """The mean of three points."""
    return Quotient(p, (q - p) + (r - p), constant(3))


ALL_STAGES = (Stage.FILTER, Stage.WIDE, Stage.EXACT)

FORMULAS = (
    predicate("orient2d", orient2d, "abc", ALL_STAGES),
    predicate("orient3d", orient3d, "abcd", ALL_STAGES),
    predicate("incircle", incircle, "abcd", (Stage.FILTER,)),
    # Correct rounding keeps order, so comparing the rounded coordinates is the filter.
    predicate("point_compare", compare, "PQ", (Stage.WIDE, Stage.EXACT)),
    predicate("point_orient2d", orient2d, "PQR", ALL_STAGES),
    predicate("point_orient3d", orient3d, "abcP", ALL_STAGES),
    construction(line_line),
    construction(line_plane),
    construction(three_planes),
    construction(centroid, Op.IMPLICIT),
)
