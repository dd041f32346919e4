"""Write a graph as a list of C macros, which src/kernels/program.h describes."""

import heapq
import textwrap
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from derivation.formulas import NOTICE
from derivation.graph import ONE, Graph, Value

DIRECTORY = "src/kernels/generated"

# An operand is a node, or a constant.
Operand = int | Fraction

# The floating-point operations in each instruction that has not exactly one.
_FLOPS = {"FMA": 2, "FMS": 2, "FNMA": 2, "AXPY": 2, "INPUT": 0, "OUTPUT": 0, "CONSTANT": 0}


@dataclass(frozen=True)
class Step:
    """One instruction. INPUT and OUTPUT have the `index` of an entry; OUTPUT has no target."""

    name: str
    target: int | None
    operands: tuple[Operand, ...]
    index: int | None = None
    constant: Fraction | None = None


@dataclass(frozen=True)
class Program:
    """The text of a generated file, its operations (two for a fused one), and its slots."""

    text: str
    operations: int
    slots: int


def _needed(graph: Graph, results: list[int]) -> Counter[int]:
    """Count the uses of each node on which the results depend."""
    uses = Counter(results)
    for node in range(len(graph.operations) - 1, ONE, -1):
        if node in uses:
            uses.update(graph.operations[node].arguments)
    return uses


def _step(graph: Graph, node: int, uses: Counter[int]) -> Step:
    """Choose the instruction for a node. A product that only one sum uses is fused into it."""
    operation = graph.operations[node]
    operands: list[Operand] = [Fraction(1) if k == ONE else k for k in operation.arguments]
    number = operation.number
    if operation.name == "INPUT":
        return Step("INPUT", node, (), int(number))
    if operation.name == "SCALE":
        if operation.arguments == (ONE,):
            return Step("CONSTANT", node, (), constant=number)
        return Step("SCALE", node, tuple(operands), constant=number)
    if operation.name != "SUM":
        return Step(operation.name, node, tuple(operands))

    def factors(k: int) -> tuple[int, ...]:
        fusable = graph.operations[k].name == "MUL" and uses[k] == 1
        return graph.operations[k].arguments if fusable else ()

    a, b = operation.arguments
    if b == ONE:
        return Step("FMA" if factors(a) else "ADD", node, (*(factors(a) or (a,)), number))
    if abs(number) != 1:
        return Step("AXPY", node, (b, a), constant=number)
    if factors(a):
        return Step("FMA" if number > 0 else "FMS", node, (*factors(a), b))
    if factors(b):
        return Step("FMA" if number > 0 else "FNMA", node, (*factors(b), a))
    return Step("ADD" if number > 0 else "SUB", node, (a, b))


def _schedule(graph: Graph, results: list[int]) -> list[Step]:
    """Order the steps depth first, which keeps few values alive."""
    uses = _needed(graph, results)
    steps: list[Step] = []
    done: set[int] = set()

    def append(step: Step) -> None:
        """Append what a step needs, and then the step.

        A constant operand is loaded anew for each use, under a negative number that no node has.
        """
        nodes = []
        for operand in step.operands:
            if isinstance(operand, int) and operand not in done:
                done.add(operand)
                append(_step(graph, operand, uses))
        for operand in step.operands:
            nodes.append(operand if isinstance(operand, int) else -1 - len(steps))
            if isinstance(operand, Fraction):
                steps.append(Step("CONSTANT", nodes[-1], (), constant=operand))
        steps.append(replace(step, operands=tuple(nodes)))

    for index, node in enumerate(results):
        append(Step("OUTPUT", None, (Fraction(1) if node == ONE else node,), index))
    return steps


def _constant(value: Fraction) -> list[str]:
    """Write a number as the sum of two doubles. Those that fit C's int are written as such."""
    parts = float(value), float(value - Fraction(float(value)))
    return [repr(part).removesuffix(".0") if abs(part) < 2**31 else repr(part) for part in parts]


def _macros(steps: list[Step]) -> tuple[list[str], int]:
    """Give each value a slot, which is reused when the value dies. Also return their number."""
    last_use = {x: k for k, step in enumerate(steps) for x in step.operands}
    slots: dict[Operand, int] = {}
    free: list[int] = []
    size, macros = 0, []
    for k, step in enumerate(steps):
        fields = [slots[x] for x in step.operands]
        for node in {x for x in step.operands if last_use[x] == k}:
            heapq.heappush(free, slots[node])
        if step.index is not None:
            fields.insert(0, step.index)
        if step.target is not None:
            if not free:
                free.append(size)
                size += 1
            slots[step.target] = heapq.heappop(free)
            fields.insert(0, slots[step.target])
        constant = [] if step.constant is None else _constant(step.constant)
        macros.append(f"{step.name}({','.join([*map(str, fields), *constant])})")
    return macros, size


def program(comment: str, graph: Graph, outputs: Mapping[str, Value]) -> Program:
    """Return the program that computes the outputs, in their order, from the graph's inputs."""
    steps = _schedule(graph, [value.settled() for value in outputs.values()])
    paragraphs = [
        comment,
        "Inputs: " + ", ".join(graph.inputs),
        "Outputs: " + ", ".join(outputs),
        NOTICE,
    ]
    head = "\n *\n".join(
        textwrap.fill(text, 100, initial_indent=" * ", subsequent_indent=" * ")
        for text in paragraphs
    )
    macros, slots = _macros(steps)
    variables = [f"VARIABLE({slot})" for slot in range(slots)]
    lines = [line for part in (variables, macros) for line in textwrap.wrap(" ".join(part), 100)]
    text = "\n".join([f"/*{head[2:]}", " */", *lines, ""])
    return Program(text, sum(_FLOPS.get(step.name, 1) for step in steps), slots)
