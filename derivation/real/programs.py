"""The generated C of the real emission; src/kernels/real_simd.c says how its parts are run."""

from collections.abc import Mapping, Sequence

from derivation import ccode, formulas, helicity
from derivation.algebra import Rational
from derivation.graph import Graph, Value
from derivation.kinematics import swaps
from derivation.qcd import COLOURS, FLAVOURS
from derivation.real import classes, numerics, partial_fractions
from derivation.real.atoms import HIGHEST_MULTIPOLE, LOGARITHMS, MIRRORED_ATOMS, add
from derivation.real.classes import PAIRED, SYMMETRIC
from derivation.real.kernels import Kernel
from derivation.real.tensors import Tensor, combine
from derivation.real.variables import a1, a2

_MIRRORED = swaps("T U", "plus minus") | MIRRORED_ATOMS


def _numeric(function: Rational) -> Rational:
    return function.substitute({"Nc": COLOURS})


def _kinematics(graph: Graph) -> dict[str, Value]:
    """The invariants in units of mT, each without a subtraction."""
    r, u1, s2 = (graph.input(name) for name in ("r", "u1", "s2"))
    m2 = 1 / (1 + r**2)
    qt2, m = r**2 * m2, graph.call("SQRT", m2)
    u2 = (s2 + qt2) / u1
    frame = {"m": m, "qT": r * m, "plus": 1 + u1, "minus": 1 + u2}
    gram = frame["plus"] * frame["minus"] * qt2
    return {"T": qt2 + u1, "U": qt2 + u2, "s2": s2, "m2": m2, "gram": gram, **frame}


def _outputs(
    name: str, kind: str, structures: Sequence[Value], values: Mapping[str, Value]
) -> dict[str, Value]:
    """Project one kind of term of a class on the helicities, and label them."""
    parts = helicity.project(structures, *(values[x] for x in ("m", "qT", "plus", "minus")))
    labels = (f"{name.upper()} {kind} {i}" for i in helicity.HELICITIES[: helicity.T_EVEN])
    return dict(zip(labels, parts, strict=True))


def _atoms() -> tuple[list[str], ccode.Program]:
    """The names of the inputs of the classes' programs, and the program that computes them."""
    graph = Graph()
    values = _kinematics(graph)
    point = numerics.Point(graph, values)
    values |= {name: point.logarithm(argument) for name, argument in LOGARITHMS.items()}
    values |= point.multipoles(HIGHEST_MULTIPOLE)
    values["ln s2"] = graph.call("LOG", values["s2"])
    mirrored = {f"mirrored {name}": values[_MIRRORED.get(name, name)] for name in values}
    comment = "The variables and atoms of the real emission, then those with the beams swapped."
    return list(values), ccode.program(comment, graph, values | mirrored)


def _error_weights(values: Mapping[str, Value]) -> list[Value]:
    """The square of the largest factor with which each structure enters a helicity."""
    m2, plus, minus = (values[name] for name in ("m2", "plus", "minus"))
    even = m2 * (1 + 2 * m2 / values["qT"] ** 2)
    odd = values["m"] + m2 / values["qT"]
    weights = [
        m2,
        even / plus**2,
        even / minus**2,
        2 * even / plus / minus,
        odd / plus,
        odd / minus,
    ]
    return [weight**2 for weight in weights]


def _classes(
    comment: str, names: Sequence[str], kernels: Mapping[str, Kernel], inputs: Sequence[str]
) -> ccode.Program:
    """The kernels of some classes, and then the size of the terms that add up to them.

    That size is the root of the sum of the squared partial sums. It sets the rounding error.
    """
    graph = Graph()
    values = {name: graph.input(name) for name in inputs} | {"1": graph.number(1)}
    point = numerics.Point(graph, values)
    outputs: dict[str, Value] = {}
    squares = [graph.number(0)] * helicity.T_EVEN
    for name in names:
        parts = [(weight, kernels[part]) for weight, part in classes.parts(name)]
        closed = [(weight, kernel.finite()) for weight, kernel in parts]
        finite, residue = [], []
        for k in range(helicity.T_EVEN):
            poles = (w * term[k] for w, kernel in parts for term in kernel.residue_terms)
            residue.append(sum((point(_numeric(c)) for c in poles), graph.number(0)))
            total = residue[k] * values["ln s2"]
            for atom, c in add((weight, part[k]) for weight, part in closed).items():
                # No term is larger than the partial sums before and after it.
                total += point(_numeric(c), values[atom])
                squares[k] += total * total
            finite.append(total)
        outputs |= _outputs(name, "finite", finite, values)
        outputs |= _outputs(name, "residue", residue, values)
    weighted = (a * b for a, b in zip(squares, _error_weights(values), strict=True))
    outputs["terms"] = graph.call("SQRT", sum(weighted, graph.number(0)))
    return ccode.program(comment, graph, outputs)


def _trees(kernels: Mapping[str, Kernel], trees: Mapping[str, Tensor]) -> ccode.Program:
    """What the tests need to do the angular average numerically."""
    graph = Graph()
    values = _kinematics(graph)
    point = numerics.Point(graph, values)
    w1, w2 = point(a1) * graph.input("v1"), point(a2) * graph.input("v2")
    lines = [
        point(line.offset) + w1 * line.slopes[0] + w2 * line.slopes[1]
        for line in partial_fractions.DENOMINATORS
    ]
    outputs: dict[str, Value] = {}
    for name in (*PAIRED, *SYMMETRIC):
        tree = [graph.number(0)] * helicity.T_EVEN
        for weight, part in classes.parts(name):
            for index, structure in enumerate(trees[part]):
                for (a, j, b, k), c in partial_fractions.reduce(structure).items():
                    tree[index] += point(_numeric(weight * c), lines[a] ** j * lines[b] ** k)
        epsilon = combine((weight, kernels[part].epsilon) for weight, part in classes.parts(name))
        collinear = [point(_numeric(c)) for c in epsilon]
        outputs |= _outputs(name, "tree", tree, values)
        outputs |= _outputs(name, "epsilon", collinear, values)
    comment = (
        "For tests: the trees after partial fractions, which are right once averaged over "
        "k1 <-> k2, and the collinear terms of order epsilon."
    )
    return ccode.program(comment, graph, outputs)


def files(kernels: Mapping[str, Kernel], trees: Mapping[str, Tensor]) -> dict[str, str]:
    """Return the programs, and the header that describes their inputs and outputs."""
    names, atoms = _atoms()
    paired = _classes("One class of each mirror pair.", PAIRED, kernels, names)
    symmetric = _classes("The classes that are their own mirror image.", SYMMETRIC, kernels, names)
    tree = _trees(kernels, trees)
    header = f"""/* The layout of the real-emission programs. {formulas.NOTICE} */
#ifndef DYH_KERNELS_GENERATED_REAL_LAYOUT_H
#define DYH_KERNELS_GENERATED_REAL_LAYOUT_H

#define DYH_REAL_PAIRED_CLASSES {", ".join(f"DYH_{name.upper()}" for name in PAIRED)}
#define DYH_REAL_SYMMETRIC_CLASSES {", ".join(f"DYH_{name.upper()}" for name in SYMMETRIC)}

enum {{
    DYH_REAL_COLOURS = {COLOURS},
    DYH_REAL_FLAVOURS = {FLAVOURS},
    DYH_REAL_ATOMS = {len(names)},
    DYH_REAL_SLOTS = {max(program.slots for program in (atoms, paired, symmetric, tree))},
    DYH_REAL_PAIRED = {len(PAIRED)},
    DYH_REAL_SYMMETRIC = {len(SYMMETRIC)},
    /* For one point. A fused multiply-add counts twice; a division, root or logarithm once. */
    DYH_REAL_OPERATIONS = {atoms.operations + 2 * paired.operations + symmetric.operations}
}};

#endif
"""
    return {
        f"{ccode.DIRECTORY}/real_layout.h": header,
        f"{ccode.DIRECTORY}/real_atoms.inc": atoms.text,
        f"{ccode.DIRECTORY}/real_paired.inc": paired.text,
        f"{ccode.DIRECTORY}/real_symmetric.inc": symmetric.text,
        f"{ccode.DIRECTORY}/real_trees.inc": tree.text,
    }
