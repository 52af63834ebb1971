"""Turns a formula into a C function for each stage."""

from collections import Counter

from bounds import MARGIN, filter_factor, wide_factor
from expression import Formula, Node, Op, Quotient, in_order, lane

COLUMNS = 100
AXES = ("axis", "next", "last")
SYMBOLS = {Op.ADD: "+", Op.SUBTRACT: "-", Op.MULTIPLY: "*"}


def call(head: str, arguments: list[str], end: str) -> list[str]:
    """A call or a declaration, wrapped as clang-format does."""
    pieces = [f"{argument}," for argument in arguments[:-1]] + [f"{arguments[-1]}){end}"]
    lines = [f"{head}({pieces[0]}"]
    for piece in pieces[1:]:
        if len(lines[-1]) + 1 + len(piece) <= COLUMNS:
            lines[-1] += f" {piece}"
        else:
            lines.append(" " * (len(head) + 1) + piece)
    return lines


def function(head: str, parameters: list[str], body: list[str]) -> list[str]:
    """A definition, and the blank line after it."""
    return [*call(head, parameters, " {"), *(f"    {line}" for line in body), "}", ""]


def parameters(formula: Formula, implicit: str) -> list[str]:
    """The points and the axis. `implicit` is the type in which the stage takes implicit points."""
    types = {Op.INPUT: "double", Op.IMPLICIT: implicit}
    if isinstance(formula.result, Quotient):
        first = formula.points[0]
        array = first.name.replace("[0]", f"[{len(formula.points)}]")
        points = [f"const {types[first.op]} *const {array}"]
    else:
        points = [f"const {types[point.op]} *{point.name}" for point in formula.points]
    return [*points, "int axis"] if formula.has_axis else points


def subscript(formula: Formula, index: int) -> str:
    """The array index of a lane."""
    return AXES[index] if formula.has_axis else str(index)


def axis_lines(formula: Formula, roots: list[Node]) -> list[str]:
    """Declares the other two axes, if the lanes use them."""
    if formula.has_axis and any(node.is_point and node.index for node in in_order(roots)):
        return ["const int next = axis == 2 ? 0 : axis + 1, last = axis == 0 ? 2 : axis - 1;"]
    return []


def filter_function(formula: Formula) -> list[str]:
    """Value v, size s and, where implicit points enter, the drift d that their rounding causes."""
    root = lane(formula.roots[0], 0)
    body = axis_lines(formula, [root])
    nodes = [node for node in in_order([root]) if not node.is_point]
    number = {node: i for i, node in enumerate(nodes)}
    factors = {operand for node in nodes if node.op is Op.MULTIPLY for operand in node.operands}
    drifting: set[Node] = set()
    for i, node in enumerate(nodes):
        if node.is_difference:
            ends = [f"{end.name}[{subscript(formula, end.index)}]" for end in node.operands]
            body.append(f"const double v{i} = {' - '.join(ends)};")
            drifts = [
                f"mf_rounding_error({text})"
                for end, text in zip(node.operands, ends, strict=True)
                if end.op is Op.IMPLICIT
            ]
        else:
            a, b = (number[operand] for operand in node.operands)
            value = f"v{a} {SYMBOLS[node.op]} v{b}"
            size, drifts = filter_bounds(node, number, drifting)
            if node in factors:
                size += " + MF_SIZE_FLOOR"
            body.append(f"const double v{i} = {value}, s{i} = {size};")
        if drifts:
            drifting.add(node)
            body.append(f"const double d{i} = {' + '.join(drifts)};")
    last = number[root]
    drift = f" + {MARGIN} * d{last}" if root in drifting else ""
    body.append(f"const double error = {filter_factor(root)} * s{last}{drift};")
    body.append(f"return (mf_estimate){{v{last}, error + MF_ERROR_FLOOR}};")
    head = f"MF_INLINE mf_estimate mf_filter_{formula.name}"
    return [f"/* {formula.summary} */", *function(head, parameters(formula, "double"), body)]


def filter_bounds(
    node: Node, number: dict[Node, int], drifting: set[Node]
) -> tuple[str, list[str]]:
    """The size of a sum or product, and the terms of its drift."""
    left, right = node.operands
    a, b = number[left], number[right]
    size_a, size_b = (
        f"fabs(v{number[term]})" if term.is_difference else f"s{number[term]}"
        for term in node.operands
    )
    if node.op is not Op.MULTIPLY:
        return f"{size_a} + {size_b}", [f"d{number[t]}" for t in node.operands if t in drifting]
    drifts = []
    if left in drifting:
        drifts.append(f"d{a} * ({size_b} + d{b})" if right in drifting else f"d{a} * {size_b}")
    if right in drifting:
        drifts.append(f"{size_a} * d{b}")
    # A product of differences is its own size, which saves a multiplication.
    plain = left.is_difference and right.is_difference
    return f"fabs(v{number[node]})" if plain else f"{size_a} * {size_b}", drifts


def wide_signature(formula: Formula) -> tuple[str, list[str]]:
    """The return type and the parameters of the double-double stage."""
    if isinstance(formula.result, Quotient):
        return "unsigned", [*parameters(formula, "mf_point"), "mf_point *point"]
    return "int", parameters(formula, "mf_point")


def wide_point(point: Node) -> str:
    """Loads a point."""
    return f"wide_{point.op.name.lower()}({point.name})"


def wide_function(formula: Formula) -> list[str]:
    """All three lanes at once, on differences that are scaled alike."""
    nodes = [node for node in in_order(formula.roots) if not node.is_point]
    differences = [node for node in nodes if node.is_difference]
    drifts = any(point.op is Op.IMPLICIT for point in formula.points)
    names: dict[Node, str] = {}
    body = []
    for i, node in enumerate(differences):
        if all(end.op is Op.INPUT for end in node.operands):
            value = f"wide_difference({', '.join(end.name for end in node.operands)})"
        else:
            value = f"wide_between({', '.join(wide_point(end) for end in node.operands)})"
        body.append(f"const wide d{i} = {value};")
    body.append("lanes reach = wide_reach(d0);")
    body += [f"reach = lanes_max(reach, wide_reach(d{i}));" for i in range(1, len(differences))]
    body.append("const wide_scale scale = wide_scale_for(reach);")
    for i, node in enumerate(nodes):
        names[node] = f"v{i}"
        if node.is_difference:
            value = f"wide_scaled(d{differences.index(node)}, scale)"
        elif node.op is Op.CONSTANT:
            value = f"wide_constant({node.index})"
        else:
            operands = [names[operand] for operand in node.operands]
            if node.op is Op.COMPONENT:
                operands.append(f"(axis + {node.index}) % 3" if node.index else "axis")
            value = f"wide_{node.op.name.lower()}({', '.join(operands)})"
        body.append(f"const wide v{i} = {value};")
    bound = "wide_error_with_drift" if drifts else "wide_error"
    results = []
    for i, root in enumerate(formula.roots):
        body.append(f"const lanes error{i} = {bound}({names[root]}, {wide_factor(lane(root, 0))});")
        results += [names[root], f"error{i}"]
    if isinstance(formula.result, Quotient):
        base = wide_point(formula.result.base)
        body.append(f"const wide offset = wide_divide({', '.join(results)}, scale);")
        body.append(f"return wide_round({base}, offset, point);")
    else:
        body.append(f"return wide_sign({', '.join(results)});")
    returned, arguments = wide_signature(formula)
    return function(f"MF_TARGET {returned} MF_VARIANT({formula.name})", arguments, body)


def wide_declarations(formula: Formula) -> list[str]:
    """Both variants of the double-double stage; MF_WIDE() chooses between them."""
    returned, arguments = wide_signature(formula)
    return [
        line
        for variant in ("portable", "avx2")
        for line in call(f"{returned} mf_{variant}_{formula.name}", arguments, ";")
    ]


class ExactWriter:
    """Writes lanes as numerators over products of the positive weights of implicit points."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.body: list[str] = []
        self.names: dict[str, str] = {}

    def assign(self, operation: str, *operands: str) -> str:
        """Names the result of an operation of dyadic.h, which is emitted only once."""
        value = f"mf_dyadic_{operation}(scratch, {', '.join(operands)})"
        if value not in self.names:
            self.names[value] = f"v{len(self.names)}"
            self.body.append(f"const mf_dyadic {self.names[value]} = {value};")
        return self.names[value]

    def weighted(self, value: str, weights: Counter[str]) -> str:
        """Multiplies by the weights of these points."""
        for point in sorted(weights.elements()):
            value = self.assign("multiply", value, f"{point}->weight")
        return value

    def evaluate(self, node: Node) -> tuple[str, Counter[str]]:
        """The numerator of a lane, and the points whose weights divide it."""
        if node.op is Op.CONSTANT:
            return self.assign("from", str(node.index)), Counter()
        if node.is_difference and all(end.op is Op.INPUT for end in node.operands):
            ends = [f"{end.name}[{subscript(self.formula, end.index)}]" for end in node.operands]
            return self.assign("difference", *ends), Counter()
        if node.is_point:
            index = subscript(self.formula, node.index)
            if node.op is Op.INPUT:
                return self.assign("from", f"{node.name}[{index}]"), Counter()
            return f"{node.name}->scaled[{index}]", Counter([node.name])
        (a, under_a), (b, under_b) = (self.evaluate(operand) for operand in node.operands)
        if node.op is Op.MULTIPLY:
            return self.assign("multiply", a, b), under_a + under_b
        common = under_a | under_b
        a, b = self.weighted(a, common - under_a), self.weighted(b, common - under_b)
        return self.assign(node.op.name.lower(), a, b), common


def exact_signature(formula: Formula) -> tuple[str, list[str]]:
    """The head and the parameters of the exact stage."""
    returned = "mf_fraction" if isinstance(formula.result, Quotient) else "mf_dyadic"
    arguments = ["mf_scratch *scratch", *parameters(formula, "mf_fraction")]
    return f"{returned} mf_exact_{formula.name}", arguments


def exact_function(formula: Formula) -> list[str]:
    """A positive multiple of a predicate's polynomial, or a point over one denominator."""
    writer = ExactWriter(formula)
    result = formula.result
    if isinstance(result, Quotient):
        roots = [lane(result.base * result.denominator + result.numerator, i) for i in range(3)]
        scaled = [writer.evaluate(root) for root in roots]
        denominator, under = writer.evaluate(lane(result.denominator, 0))
        weight = writer.weighted(denominator, scaled[0][1] - under)
        ending = ["mf_fraction point;"]
        for i, (value, _) in enumerate(scaled):
            ending.append(f"point.scaled[{subscript(formula, i)}] = {value};")
        ending += [f"point.weight = {weight};", "return mf_fraction_normalize(point);"]
    else:
        roots = [lane(result, 0)]
        ending = [f"return {writer.evaluate(roots[0])[0]};"]
    return function(*exact_signature(formula), axis_lines(formula, roots) + writer.body + ending)
