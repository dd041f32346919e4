"""The files of formulas/real/."""

from collections.abc import Mapping

from derivation import formulas, helicity, kinematics
from derivation.algebra import Rational, Ring
from derivation.real import angles
from derivation.real.kernels import Kernel
from derivation.real.trees import STRUCTURES
from derivation.real.variables import D_SUM, RING, Nc, a1, a2, m2, s, s2, t, u

_ANNIHILATION = "q qbar -> V q' qbar' for one flavour q'"
_SCATTERING = "q q' -> V q q'"
_BOTH = "q qbar -> V q qbar: the interference of annihilation and scattering"
_EXCHANGE = "q q -> V q q: the interference of scattering with its exchange"
_TITLES = {
    "qqbar": "q qbar -> V g g",
    "qg": "q g -> V q g",
    "gq": "g q -> V q g",
    "gg": "g g -> V q qbar for one flavour",
    "ii": f"{_ANNIHILATION}, with V on the annihilating line",
    "pp": f"{_ANNIHILATION}, with V on the produced pair",
    "ip": f"{_ANNIHILATION}: the interference of V on either line",
    **dict.fromkeys(("i1", "i2", "p1", "p2"), _BOTH),
    "11": f"{_SCATTERING}, with V on the line from beam 1",
    "22": f"{_SCATTERING}, with V on the line from beam 2",
    **dict.fromkeys(("12LL", "12LR"), f"{_SCATTERING}: the interference of V on either line"),
    **dict.fromkeys(("X11", "X22", "X12"), _EXCHANGE),
}

_COMMENT = """{title}.
This is class {name} of the real emission, in the notation of formulas/README.md.
Free symbols: m, qT, mT, u1, s2, Nc, and Lmu = log(mT**2/muF**2).
The results are R_UL to R_4, which are 8 pi R, and c_UL to c_4, which are c1 + c2."""

# Factors that are written by name.
_SHORTHAND = {
    "s": s,
    "a1": a1,
    "a2": a2,
    "b1": m2 - t,
    "b2": m2 - u,
    "A": D_SUM,
    "gram": t * u - m2 * s2,
    "D1": m2 * a1 + s2 * (m2 - t),
    "D2": m2 * a2 + s2 * (m2 - u),
}
_WRITTEN = Ring(" ".join([*RING.names, *_SHORTHAND]))
_NAMED = {
    sign * value: sign * _WRITTEN[name] for name, value in _SHORTHAND.items() for sign in (1, -1)
}


def _short(function: Rational) -> Rational:
    constant, factors = function.factors()
    result = _WRITTEN.number(constant)
    for factor, power in factors:
        plain = RING.polynomial(factor)
        result *= (_NAMED.get(plain) or plain.substitute({}, _WRITTEN)) ** power
    return result


def _by_colour(function: Rational) -> str:
    """Write a function as a sum of colour factors times functions of the invariants."""
    adjoint = (Nc**2 - 1) ** sum(
        power for factor, power in function.factors()[1] if factor == (Nc - 1).num
    )
    parts = (function / adjoint).coefficients("Nc")
    terms = [_short(adjoint * Nc**power * parts[power]) for power in sorted(parts, reverse=True)]
    text = " + ".join(map(str, terms)).replace("(Nc + 1)*(Nc - 1)", "(Nc**2 - 1)")
    return text.replace("+ -", "- ") or "0"


def _expanded(polynomial: Rational) -> str:
    return str(polynomial.num).replace("^", "**")


def _variables() -> dict[str, str]:
    invariants = kinematics.invariants(Ring("mT u1 u2 qT2"))
    return {
        "m2": "m**2",
        "qT2": "qT**2",
        "u2": "(s2 + qT2)/u1",
        "t": _expanded(invariants["t"]),
        "u": _expanded(invariants["u"]),
        **{name: _expanded(value) for name, value in _SHORTHAND.items()},
        "plus": "mT + u1",
        "minus": "mT + u2",
        "lam": "sqrt(A**2 - 4*m2*s)",
    }


def atoms() -> dict[str, str]:
    """Return the definitions of the atoms, in terms of the variables."""
    definitions = {name: f"log({_short(x)})" for name, x in angles.LOGARITHMS.items()}
    definitions |= {"G0": "log((A + lam)/(A - lam))/lam", "G1": "(4 - 2*A*G0)/lam**2"}
    for n in range(1, angles.HIGHEST_MULTIPOLE):
        definitions[f"G{n + 1}"] = f"-({4 * n + 2}*A*G{n} + {4 * n}*G{n - 1})/({n + 1}*lam**2)"
    definitions["H0"] = "1/(m2*s)"
    for n in range(1, angles.HIGHEST_MULTIPOLE + 1):
        definitions[f"H{n}"] = f"-{n}*(G{n - 1} + A*G{n}/2)/(m2*s)"
    return definitions


def _structures(kernel: Kernel) -> dict[str, str]:
    lines: dict[str, str] = {}
    for x, average, residue, epsilon in zip(
        STRUCTURES, kernel.average, kernel.residue, kernel.epsilon, strict=True
    ):
        lines |= {f"{x}_{atom}": _by_colour(c) for atom, c in average.items()}
        terms = [f"{x}_1" if atom == "1" else f"{x}_{atom}*{atom}" for atom in average]
        lines[f"average_{x}"] = " + ".join(terms) or "0"
        lines[f"c_{x}"] = _by_colour(residue)
        lines[f"epsilon_{x}"] = _by_colour(epsilon)
        lines[f"R_{x}"] = f"average_{x} + c_{x}*(log(s2/mT**2) + Lmu) - epsilon_{x}"
    return lines


def _projection(prefix: str) -> dict[str, str]:
    names = [f"{prefix}_{x}" for x in STRUCTURES]
    frame = "m qT plus minus"
    ring = Ring(" ".join([*names, frame]))
    parts = helicity.project([ring[name] for name in names], *ring.variables(frame))
    return {
        f"{prefix}_{i}": formulas.linear({name: part.derivative(name) for name in names})
        for i, part in zip(helicity.HELICITIES, parts, strict=False)
    }


def files(kernels: Mapping[str, Kernel]) -> dict[str, str]:
    """Return one file for each class. Each stands alone."""
    return {
        f"formulas/real/{name}.txt": formulas.document(
            _COMMENT.format(title=_TITLES[name], name=name),
            {
                **_variables(),
                **atoms(),
                **_structures(kernel),
                **_projection("R"),
                **_projection("c"),
            },
        )
        for name, kernel in kernels.items()
    }
