"""Write a graph as a list of C macros, which src/kernels/program.h describes."""

import heapq
import textwrap
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from derivation.formulas import NOTICE
from derivation.graph import ONE, Graph, Value

# An operand is a node, or a constant.
Operand = int | Fraction

_FLOPS = {"FMA": 2, "FMS": 2, "FNMA": 2, "INPUT": 0, "OUTPUT": 0}


@dataclass(frozen=True)
class Step:
    """One instruction. INPUT and OUTPUT have the `index` of an entry; OUTPUT has no target."""

    name: str
    target: int | None
    operands: tuple[Operand, ...]
    index: int | None = None


@dataclass(frozen=True)
class Program:
    """The text of a generated file, and its arithmetic operations, with two for a fused one."""

    text: str
    operations: int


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
        return Step("MUL", node, (number, operands[0]))
    if operation.name != "SUM":
        return Step(operation.name, node, tuple(operands))

    def factors(k: int) -> tuple[int, ...]:
        fusable = graph.operations[k].name == "MUL" and uses[k] == 1
        return graph.operations[k].arguments if fusable else ()

    a, b = operation.arguments
    if b == ONE:
        return Step("FMA" if factors(a) else "ADD", node, (*(factors(a) or (a,)), number))
    if abs(number) != 1:
        return Step("FMA", node, (number, b, a))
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

    def visit(node: int) -> None:
        if node not in done:
            done.add(node)
            step = _step(graph, node, uses)
            for operand in step.operands:
                if isinstance(operand, int):
                    visit(operand)
            steps.append(step)

    for index, node in enumerate(results):
        if node != ONE:
            visit(node)
        steps.append(Step("OUTPUT", None, (Fraction(1) if node == ONE else node,), index))
    return steps


def _lines(steps: list[Step]) -> list[str]:
    """Give the constants the first slots, and each value a slot that is reused when it dies."""
    constants = list(dict.fromkeys(x for s in steps for x in s.operands if isinstance(x, Fraction)))
    constant_slots = {constant: slot for slot, constant in enumerate(constants)}
    last_use = {x: k for k, step in enumerate(steps) for x in step.operands if isinstance(x, int)}
    slots: dict[int, int] = {}
    free: list[int] = []
    size, body = len(constants), []
    for k, step in enumerate(steps):
        fields = [slots[x] if isinstance(x, int) else constant_slots[x] for x in step.operands]
        for node in {x for x in step.operands if isinstance(x, int) and last_use[x] == k}:
            heapq.heappush(free, slots[node])
        if step.index is not None:
            fields.insert(0, step.index)
        if step.target is not None:
            if not free:
                free.append(size)
                size += 1
            slots[step.target] = heapq.heappop(free)
            fields.insert(0, slots[step.target])
        body.append(f"{step.name}({','.join(map(str, fields))})")
    head = [
        f"CONSTANT({slot},{float(c)!r},{float(c - Fraction(float(c)))!r})"
        for slot, c in enumerate(constants)
    ]
    head += [f"VARIABLE({slot})" for slot in range(len(constants), size)]
    return textwrap.wrap(" ".join(head), 100) + textwrap.wrap(" ".join(body), 100)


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
    text = "\n".join([f"/*{head[2:]}", " */", *_lines(steps), ""])
    return Program(text, sum(_FLOPS.get(step.name, 1) for step in steps))
