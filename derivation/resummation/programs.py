"""The programs for src/collinear/formulas_simd.c, in QCD with five flavours."""

from fractions import Fraction
from math import factorial

from derivation import ccode
from derivation.algebra import Rational
from derivation.asymptotic import expansion
from derivation.asymptotic import programs as asymptotic
from derivation.asymptotic.distributions import RING, Distribution, z
from derivation.asymptotic.expansion import TERMS, Coefficients
from derivation.asymptotic.inputs import Operator
from derivation.asymptotic.programs import ZETA2, ZETA3, dilogarithm, evaluate, horner
from derivation.graph import Graph, Value
from derivation.resummation import factors, inputs

_NUMBERS = asymptotic.NUMBERS | {"zeta5": Fraction("1.0369277551433699263313654864570341681")}
_CONSTANTS = {
    name: value.substitute(_NUMBERS).substitute({}, expansion.RING)
    for name, value in inputs.ALL_CONSTANTS.items()
}


def _trilogarithm(graph: Graph, log: Value) -> Value:
    """Return Li3(1 - exp(-log)) for |log| <= ln 2. Its derivative is Li2/(exp(log) - 1)."""
    bernoulli = asymptotic.bernoulli_numbers()
    series = [
        sum(
            (
                bernoulli[k] * bernoulli[n - k] / (factorial(k + 1) * factorial(n - k))
                for k in range(n + 1)
            ),
            Fraction(0),
        )
        / (n + 1)
        for n in range(len(bernoulli))
    ]
    return log * horner(graph, series, log)


def _atoms(graph: Graph) -> dict[str, Value]:
    """Return the polylogarithms, from series in the logarithm of the larger of z and w."""
    atoms = asymptotic.atoms_of(graph)
    lz, lw, lp = atoms["lz"], atoms["lw"], atoms["lp"]

    def pick(if_small_z: Value, otherwise: Value) -> Value:
        return graph.call("IF_NEGATIVE", lz - lw, if_small_z, otherwise)

    # With s the smaller and g the greater of z and w, Landen's identity holds Li3(-s/g).
    log_s, log_g = pick(lz, lw), pick(lw, lz)
    li2_s, li3_s = dilogarithm(graph, -log_g), _trilogarithm(graph, -log_g)
    li2_g = ZETA2 - lz * lw - li2_s
    li3_g = ZETA3 + log_g * (ZETA2 + log_g * (log_g / 6 - log_s / 2))
    li3_g = li3_g - li3_s - _trilogarithm(graph, log_g)
    return atoms | {
        "Li2w": pick(li2_g, li2_s),
        "Li3w": pick(li3_g, li3_s),
        "Li3z": pick(li3_s, li3_g),
        "Li2m": dilogarithm(graph, -lp),
        "Li3m": _trilogarithm(graph, -lp),
        "Li3r": _trilogarithm(graph, lp),
    }


def _kernels(operators: dict[str, Operator]) -> str:
    """Return the program of the kernels at one node."""
    graph = Graph()
    atoms = _atoms(graph)
    kernels = {
        f"{name}_{source}": operator[source]
        for source in ("same", "gluon", "sea", "anti")
        for name, operator in operators.items()
        if source in operator
    }
    kernels["plus0"] = Distribution(plus0=RING.number(1))
    kernels["plus1"] = Distribution(plus1=RING.number(1))
    outputs = {
        name: evaluate(graph, (z * kernel.below_one()).substitute(_NUMBERS), atoms)
        for name, kernel in kernels.items()
    }
    comment = "z times each kernel of formulas/asymptotic.txt and resummation.txt, at z < 1."
    return ccode.program(comment, graph, outputs).text


def _constants(operators: dict[str, Operator]) -> str:
    """Return the program of plain numbers."""
    graph = Graph()
    names = {"beta": range(4), "G": range(1, 5), "V": range(1, 4)}
    numbers = {f"{k}{n}": inputs.ALL_CONSTANTS[f"{k}{n}"] for k, ns in names.items() for n in ns}
    numbers |= {"axial_log": inputs.AXIAL_LOG, "axial_constant": inputs.AXIAL_CONSTANT}
    for part in ("delta", "plus0", "plus1"):
        numbers |= {f"{name}_{part}": op["same"].parts()[part] for name, op in operators.items()}
    outputs = {name: evaluate(graph, c.substitute(_NUMBERS), {}) for name, c in numbers.items()}
    comment = "The constants of formulas/resummation.txt, and the kernels' terms at z = 1."
    return ccode.program(comment, graph, outputs).text


def _polynomials(comment: str, logs: str, polynomials: dict[str, Rational]) -> str:
    graph = Graph()
    values = {name: graph.input(name) for name in logs.split()}
    outputs = {
        name: evaluate(graph, c.substitute(_CONSTANTS | {"zeta3": ZETA3}), values)
        for name, c in polynomials.items()
    }
    return ccode.program(comment, graph, outputs).text


def _every_term(letter: str, terms: Coefficients) -> dict[str, Rational]:
    zero = expansion.RING.number(0)
    return {f"{letter}{n}_{name}": terms[n].get(name, zero) for n in terms for name in TERMS}


def _cumulant(terms: Coefficients) -> str:
    polynomials = _every_term("c", terms) | _every_term("h", expansion.coefficients())
    comment = "The coefficients of the cumulant and of the asymptotic term."
    return _polynomials(comment, "L LF LR", polynomials)


def _factors() -> str:
    hard, kernel = factors.hard().coefficients("a"), factors.kernel().coefficients("a")
    polynomials = {f"hard{n}": hard[n] for n in (1, 2)} | {f"k{n}": kernel[n] for n in (1, 2, 3)}
    polynomials |= _every_term("b", expansion.split(factors.beam()))
    return _polynomials("The coefficients of H, K and B.", "LH Lb", polynomials)


def files(operators: dict[str, Operator], cumulant: Coefficients) -> dict[str, str]:
    """Return all four programs."""
    return {
        f"{ccode.DIRECTORY}/collinear_kernels.inc": _kernels(operators),
        f"{ccode.DIRECTORY}/collinear_constants.inc": _constants(operators),
        f"{ccode.DIRECTORY}/cumulant_coefficients.inc": _cumulant(cumulant),
        f"{ccode.DIRECTORY}/resummation_coefficients.inc": _factors(),
    }
