"""Expand the resummed cross section in a = alpha_s(muR)/(2 pi), and take it from b to qT."""

from math import perm

from derivation.algebra import Rational, Ring
from derivation.checks import require
from derivation.kinematics import swaps

# l = ln(m^2 b^2/b0^2). L, LF and LR are ln(m^2/.) of qT^2, muF^2 and muR^2, and t is that of a
# running scale. P0, P1 and C1 act on beam 1 and their twins ending in x on beam 2. A product on one
# beam is a convolution, C1 last.
RING = Ring("a l t L LF LR A1 A2 B1 B2 beta0 zeta3 P0 P1 C1 P0x P1x C1x")
a, l, t, L, LF, LR, beta0, zeta3 = RING.variables("a l t L LF LR beta0 zeta3")  # noqa: E741
OPERATORS = ("P0", "P1", "C1", "P0x", "P1x", "C1x")
ORDERS = (1, 2)

# The products of operators that occur. Each also stands for its mirror image, if that differs.
TERMS = {
    "born": (),
    "P0": ("P0",),
    "C1": ("C1",),
    "P1": ("P1",),
    "P0P0": ("P0", "P0"),
    "C1P0": ("C1", "P0"),
    "P0_P0": ("P0", "P0x"),
    "C1_P0": ("C1", "P0x"),
}

# {power of a: {name in TERMS: coefficient}}
Coefficients = dict[int, dict[str, Rational]]


def _truncate(series: Rational) -> Rational:
    return RING.sum(c * a**n for n, c in series.coefficients("a").items() if n <= ORDERS[-1])


def _integral(integrand: Rational, start: Rational, end: Rational) -> Rational:
    """Integrate a polynomial over t."""
    return RING.sum(
        c * (end ** (n + 1) - start ** (n + 1)) / (n + 1)
        for n, c in integrand.coefficients("t").items()
    )


def _coupling(log: Rational) -> Rational:
    """Return alpha_s(mu)/(2 pi), where log = ln(m^2/mu^2)."""
    return a * (1 - a * beta0 / 2 * (LR - log))


def _exponential(exponent: Rational) -> Rational:
    return _truncate(1 + exponent + exponent**2 / 2)


def _sudakov() -> Rational:
    a1, a2, b1, b2 = RING.variables("A1 A2 B1 B2")
    integrand = _coupling(t) * (a1 * t + b1) + a**2 * (a2 * t + b2)
    return _exponential(-_integral(integrand, RING.number(0), l))


def _beam(suffix: str) -> Rational:
    """Evolve the densities from muF to b0/b, and apply the coefficient function there."""
    p0, p1, c1 = (RING[name + suffix] for name in ("P0", "P1", "C1"))
    evolution = _exponential(_integral(_coupling(t) * p0 + a**2 * p1, l, LF))
    return _truncate((1 + _coupling(l) * c1) * evolution)


def _to_qt(function: Rational) -> Rational:
    """Return qT^2 d/dqT^2 of a polynomial in l.

    exp(e l) becomes -e exp(e L) exp(2 gamma e) Gamma(1 + e)/Gamma(1 - e), and the product of the
    last three functions is 1 - 2 zeta3 e^3/3 + O(e^5). Each power of e is a derivative in L.
    """
    return RING.sum(
        -c * (n * L ** (n - 1) - 2 * zeta3 / 3 * perm(n, 4) * L ** (n - 4))
        for n, c in function.coefficients("l").items()
    )


def _product(names: tuple[str, ...]) -> Rational:
    return RING.monomial(names, [1] * len(names))


def _coefficient(series: Rational, names: tuple[str, ...]) -> Rational:
    for name in OPERATORS:
        series = series.coefficients(name).get(names.count(name), RING.number(0))
    return series


def _check(spectrum: Rational, terms: Coefficients) -> None:
    mirror = {name: RING[twin] for name, twin in swaps("P0 P0x", "P1 P1x", "C1 C1x").items()}
    rebuilt = RING.sum(
        a**order * c * product
        for order in ORDERS
        for name, c in terms[order].items()
        for product in {_product(TERMS[name]), _product(TERMS[name]).substitute(mirror)}
    )
    require(rebuilt == spectrum, "the listed terms make up the whole expansion")
    running = spectrum.derivative("LR") + a**2 * beta0 / 2 * spectrum.derivative("a")
    require(not _truncate(running), "independence of muR")
    evolution = a * (RING["P0"] + RING["P0x"]) * spectrum
    require(not _truncate(spectrum.derivative("LF") - evolution), "independence of muF")


def coefficients() -> Coefficients:
    """Return the coefficient of each term at each power of a."""
    spectrum = _to_qt(_truncate(_sudakov() * _beam("") * _beam("x")))
    by_order = spectrum.coefficients("a")
    terms = {
        order: {
            name: c for name, names in TERMS.items() if (c := _coefficient(by_order[order], names))
        }
        for order in ORDERS
    }
    _check(spectrum, terms)
    return terms
