"""The asymptotic term as programs for src/asymptotic/kernels_simd.c, in QCD with five flavours."""

from fractions import Fraction
from math import comb, factorial

from derivation import ccode
from derivation.algebra import Rational
from derivation.asymptotic import inputs
from derivation.asymptotic.distributions import RING, Distribution, z
from derivation.asymptotic.expansion import Coefficients
from derivation.asymptotic.inputs import Operator
from derivation.graph import Graph, Value
from derivation.qcd import COLOURS, FLAVOURS, Theory

ZETA2 = Fraction("1.6449340668482264364724151666460251892")
ZETA3 = Fraction("1.2020569031595942853997381615114499908")
NUMBERS = {
    **vars(Theory.su(RING.number(COLOURS), RING.number(FLAVOURS))),
    "zeta2": ZETA2,
    "zeta3": ZETA3,
}

# The dilogarithm's series ends with this Bernoulli number. The next term is below 1e-18.
_LAST_BERNOULLI = 16

# These act on one beam at second order only, so their weighted sum is convolved as one kernel.
SECOND_ORDER = ("P1", "P0P0", "C1P0")


def horner(graph: Graph, coefficients: list[Fraction], x: Value) -> Value:
    """Return the polynomial with these coefficients, the constant first."""
    result = graph.number(coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        result = result * x + coefficient
    return result


def bernoulli_numbers() -> list[Fraction]:
    """Return those that the polylogarithms need, with B1 = -1/2."""
    numbers = [Fraction(1)]
    for n in range(1, _LAST_BERNOULLI + 1):
        numbers.append(
            -sum((comb(n + 1, k) * b for k, b in enumerate(numbers)), Fraction(0)) / (n + 1)
        )
    return numbers


def dilogarithm(graph: Graph, log: Value) -> Value:
    """Return Li2(1 - exp(-log)) from its series in Bernoulli numbers, for |log| <= ln 2."""
    bernoulli = bernoulli_numbers()
    even = [bernoulli[n] / factorial(n + 1) for n in range(0, len(bernoulli), 2)]
    return log * horner(graph, even, log**2) - log**2 / 4


def atoms_of(graph: Graph) -> dict[str, Value]:
    """Return the functions of z in the splitting functions, from the inputs of a program."""
    lz, w, lw, log_plus = (graph.input(name) for name in ("lz", "w", "lw", "ln(1+z)"))
    s2 = -2 * dilogarithm(graph, -log_plus) + lz**2 / 2 - 2 * lz * log_plus - ZETA2
    return {"z": 1 - w, "w": w, "lz": lz, "lw": lw, "lp": log_plus, "S2": s2}


def evaluate(graph: Graph, function: Rational, values: dict[str, Value]) -> Value:
    """Evaluate by Horner's rule in one variable after another. Only w and 1 + z may divide."""
    if not function:
        return graph.number(0)
    names = [name for name in function.ring.names if function.derivative(name)]
    if not names:
        return graph.number(function.factors()[0])
    name = names[-1]
    if name == "z" and not function.den.is_constant():
        return evaluate(graph, function * (1 + z), values) / (1 + values["z"])
    parts = function.coefficients(name)
    result = graph.number(0)
    for power in range(max(parts), min(parts) - 1, -1):
        result = result * values[name] + evaluate(graph, parts.get(power, function * 0), values)
    return result * values[name] ** min(parts)


def _second_order(weights: dict[str, Value], parts: dict[str, Value]) -> Value:
    first, *others = (weights[name] * parts[name] for name in SECOND_ORDER if name in parts)
    return sum(others, first)


def _kernels(operators: dict[str, Operator]) -> str:
    """Return the program of the kernels at one node."""
    graph = Graph()
    atoms = atoms_of(graph)
    weights = {name: graph.input(name) for name in SECOND_ORDER}

    def times_z(kernel: Distribution) -> Value:
        return evaluate(graph, (z * kernel.below_one()).substitute(NUMBERS), atoms)

    def second(source: str) -> Value:
        parts = {n: times_z(operators[n][source]) for n in SECOND_ORDER if source in operators[n]}
        return _second_order(weights, parts)

    outputs = {f"{name}_same": times_z(operators[name]["same"]) for name in ("P0", "C1")}
    outputs |= {f"second_{source}": second(source) for source in ("same", "anti", "sea")}
    outputs |= {f"{name}_gluon": times_z(operators[name]["gluon"]) for name in ("P0", "C1")}
    outputs["second_gluon"] = second("gluon")
    outputs["plus0"] = times_z(Distribution(plus0=RING.number(1)))
    outputs["plus1"] = times_z(Distribution(plus1=RING.number(1)))
    comment = (
        "z times each kernel of formulas/asymptotic.txt, at z < 1. `second` is the sum "
        "of P1, P0P0 and C1P0, each times the input of its name."
    )
    return ccode.program(comment, graph, outputs).text


def _coefficients(operators: dict[str, Operator], terms: Coefficients) -> str:
    """Return the program of all that depends on the scales but not on z."""
    graph = Graph()
    logs = {name: graph.input(name) for name in ("L", "LF", "LR")}
    ring = terms[1]["born"].ring
    constants = {
        name: value.substitute(NUMBERS).substitute({}, ring)
        for name, value in inputs.CONSTANTS.items()
    }
    outputs = {
        f"h{order}_{name}": evaluate(graph, c.substitute(constants | {"zeta3": ZETA3}), logs)
        for order, of_order in terms.items()
        for name, c in of_order.items()
    }
    weights = {name: outputs[f"h2_{name}"] for name in SECOND_ORDER}
    for part in ("delta", "plus0", "plus1"):
        ends = {
            name: evaluate(graph, operator["same"].parts()[part].substitute(NUMBERS), {})
            for name, operator in operators.items()
        }
        outputs |= {f"{name}_{part}": ends[name] for name in ("P0", "C1")}
        outputs[f"second_{part}"] = _second_order(weights, ends)
    comment = "The coefficients of formulas/asymptotic.txt, and the kernels' terms at z = 1."
    return ccode.program(comment, graph, outputs).text


def files(operators: dict[str, Operator], terms: Coefficients) -> dict[str, str]:
    """Return both programs."""
    return {
        f"{ccode.DIRECTORY}/asymptotic_kernels.inc": _kernels(operators),
        f"{ccode.DIRECTORY}/asymptotic_coefficients.inc": _coefficients(operators, terms),
    }
