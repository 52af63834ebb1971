"""Forward error analysis of a formula's lane.

The size of a polynomial is its value with each difference of points replaced by its magnitude and
each subtraction by an addition. The emitted code computes it beside the value, and this file finds
the multiple of it that bounds the rounding error. The unit u is 2^-53.

Counts are of the lowest order in u. The terms left out, and the rounding of the bound itself, come
to a factor below 1 + 2^-40 for formulas of a few hundred operations, which MARGIN covers.
"""

from dataclasses import dataclass

from expression import Node, Op

MARGIN = 1 + 2**-10

# No bound is smaller than 2 to this power, which covers underflow: MF_ERROR_FLOOR in estimate.h.
FLOOR_EXPONENT = -1000


def filter_error(node: Node) -> int:
    """The error in doubles, in units of u * size."""
    if node.is_difference:
        return 1
    left, right = (filter_error(operand) for operand in node.operands)
    return left + right + 1 if node.op is Op.MULTIPLY else max(left, right) + 1


@dataclass(frozen=True)
class WideError:
    """What is known of a double-double that the operations of wide.h have computed."""

    low: int  # bounds the low word, in units of u * size
    error: int  # in units of u^2 * size
    degree: int
    largest: int  # bounds size + drift, as differences are scaled to below 4
    underflow: int  # the absolute error from underflow, in units of 2^-1074


def wide_error(node: Node) -> WideError:
    """Follows wide_add() and wide_multiply() rounding by rounding."""
    if node.is_difference:
        return WideError(low=1, error=0, degree=1, largest=8, underflow=2)
    if node.op is Op.CONSTANT:
        return WideError(low=0, error=0, degree=0, largest=node.index, underflow=0)
    a, b = (wide_error(operand) for operand in node.operands)
    if node.op is Op.MULTIPLY:
        # Two mixed products, their sum, and its sum with the error of the high product are
        # rounded. The product of the low words is dropped.
        mixed = a.low + b.low
        return WideError(
            low=mixed + 1,
            error=a.error + b.error + 2 * mixed + (mixed + 1) + a.low * b.low,
            degree=a.degree + b.degree,
            largest=a.largest * b.largest,
            underflow=a.underflow * b.largest + b.underflow * a.largest + 16,
        )
    if a.degree != b.degree:
        message = "scaling the differences needs a homogeneous polynomial"
        raise ValueError(message)
    # The sum of the low words, and its sum with the error of the high sum, are rounded.
    low = max(a.low, b.low)
    return WideError(
        low=low + 1,
        error=max(a.error, b.error) + low + (low + 1),
        degree=a.degree,
        largest=a.largest + b.largest,
        underflow=a.underflow + b.underflow,
    )


def filter_factor(node: Node) -> str:
    """The multiple of the size that bounds the error in doubles, as C."""
    return f"{filter_error(node) * MARGIN} * 0x1p-53"


def wide_factor(node: Node) -> str:
    """The multiple of the size that bounds the error in double-doubles, as C."""
    bound = wide_error(node)
    if (4 * bound.underflow).bit_length() - 1074 > FLOOR_EXPONENT:
        message = "underflow can exceed the floor of the error bound"
        raise ValueError(message)
    return f"{int(bound.error * MARGIN) + 1} * 0x1p-106"
