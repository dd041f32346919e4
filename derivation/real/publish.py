"""The files of formulas/real/."""

from collections.abc import Mapping

from derivation import formulas, helicity
from derivation.algebra import Rational, Ring
from derivation.real.atoms import HIGHEST_MULTIPOLE, LOGARITHMS
from derivation.real.classes import TITLES
from derivation.real.kernels import Kernel
from derivation.real.tensors import NAMES
from derivation.real.variables import D1, D2, D_SUM, GRAM, RING, Nc, a1, a2, m2, s, t, u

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
    "gram": GRAM,
    "D1": D1,
    "D2": D2,
}
_WRITTEN = Ring(" ".join([*RING.names, *_SHORTHAND]))
_NAMED = {
    sign * value: sign * _WRITTEN[name] for name, value in _SHORTHAND.items() for sign in (1, -1)
}


def _short(function: Rational) -> Rational:
    """Replace each factor that has a name by that name."""
    constant, factors = function.factors()
    result = _WRITTEN.number(constant)
    for factor, power in factors:
        plain = RING.polynomial(factor)
        result *= (_NAMED.get(plain) or plain.substitute({}, _WRITTEN)) ** power
    return result


def _by_colour(function: Rational) -> str:
    """Write a function as a sum of colour factors times functions of the invariants."""
    # Without its power of Nc^2 - 1, the function is a Laurent polynomial in Nc.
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
    """Return the definitions of the variables, in terms of the free symbols."""
    return {
        "m2": "m**2",
        "qT2": "qT**2",
        "u2": "(s2 + qT2)/u1",
        "t": "-mT*u1 - qT2",
        "u": "-mT*u2 - qT2",
        **{name: _expanded(value) for name, value in _SHORTHAND.items()},
        "plus": "mT + u1",
        "minus": "mT + u2",
        "lam": "sqrt(A**2 - 4*m2*s)",
    }


def _atoms() -> dict[str, str]:
    """Return the definitions of the atoms, in terms of the variables."""
    definitions = {name: f"log({_short(x)})" for name, x in LOGARITHMS.items()}
    definitions |= {"G0": "log((A + lam)/(A - lam))/lam", "G1": "(4 - 2*A*G0)/lam**2"}
    for n in range(1, HIGHEST_MULTIPOLE):
        definitions[f"G{n + 1}"] = f"-({4 * n + 2}*A*G{n} + {4 * n}*G{n - 1})/({n + 1}*lam**2)"
    definitions["H0"] = "1/(m2*s)"
    for n in range(1, HIGHEST_MULTIPOLE + 1):
        definitions[f"H{n}"] = f"-{n}*(G{n - 1} + A*G{n}/2)/(m2*s)"
    return definitions


def _structures(kernel: Kernel) -> dict[str, str]:
    lines: dict[str, str] = {}
    for x, average, residue, epsilon in zip(
        NAMES, kernel.average, kernel.residue, kernel.epsilon, strict=True
    ):
        lines |= {f"{x}_{atom}": _by_colour(c) for atom, c in average.items()}
        terms = [f"{x}_1" if atom == "1" else f"{x}_{atom}*{atom}" for atom in average]
        lines[f"average_{x}"] = " + ".join(terms) or "0"
        lines[f"c_{x}"] = _by_colour(residue)
        lines[f"epsilon_{x}"] = _by_colour(epsilon)
        lines[f"R_{x}"] = f"average_{x} + c_{x}*(log(s2/mT**2) + Lmu) - epsilon_{x}"
    return lines


def _projection(prefix: str) -> dict[str, str]:
    """Return the helicities of R or c, in terms of its structures."""
    names = [f"{prefix}_{x}" for x in NAMES]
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
            _COMMENT.format(title=TITLES[name], name=name),
            {
                **_variables(),
                **_atoms(),
                **_structures(kernel),
                **_projection("R"),
                **_projection("c"),
            },
        )
        for name, kernel in kernels.items()
    }
