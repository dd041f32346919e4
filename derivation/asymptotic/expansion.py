"""Expand the resummed cross section in a = alpha_s(muR)/(2 pi), and take it from b to qT."""

from math import perm

from derivation.algebra import Rational, Ring
from derivation.checks import require
from derivation.kinematics import swaps

# l = ln(m^2 b^2/b0^2). L, LF and LR are ln(m^2/.) of qT^2, muF^2 and muR^2, and t is that of a
# running scale. P0, P1, C1 and C2 act on beam 1 and their twins ending in x on beam 2. A product on
# one beam is a convolution, C1 last. The second line serves derivation.resummation.
RING = Ring(
    "a l t L LF LR A1 A2 B1 B2 beta0 zeta3 P0 P1 C1 P0x P1x C1x C2 C2x "
    "LH Lb beta1 G1 G2 G3 V1 V2 K2 K3 H1 H2 zeta2 CF CA TR nf"
)
a, l, t, L, LF, LR, beta0, zeta3 = RING.variables("a l t L LF LR beta0 zeta3")  # noqa: E741
OPERATORS = ("P0", "P1", "C1", "C2", "P0x", "P1x", "C1x", "C2x")
ORDERS = (1, 2)

# The products of operators that occur. Each also stands for its mirror image, if that differs.
TERMS = {
    "born": (),
    "P0": ("P0",),
    "C1": ("C1",),
    "P1": ("P1",),
    "P0P0": ("P0", "P0"),
    "C1P0": ("C1", "P0"),
    "C2": ("C2",),
    "P0_P0": ("P0", "P0x"),
    "C1_P0": ("C1", "P0x"),
    "C1_C1": ("C1", "C1x"),
}

# {power of a: {name in TERMS: coefficient}}
Coefficients = dict[int, dict[str, Rational]]


def truncate(series: Rational, last: int = ORDERS[-1]) -> Rational:
    """Drop the powers of a beyond the last."""
    return RING.sum(c * a**n for n, c in series.coefficients("a").items() if n <= last)


def integral(integrand: Rational, start: Rational, end: Rational) -> Rational:
    """Integrate a polynomial over t."""
    return RING.sum(
        c * (end ** (n + 1) - start ** (n + 1)) / (n + 1)
        for n, c in integrand.coefficients("t").items()
    )


def coupling(log: Rational) -> Rational:
    """Return alpha_s(mu)/(2 pi), where log = ln(m^2/mu^2)."""
    return a * (1 - a * beta0 / 2 * (LR - log))


def exponential(exponent: Rational) -> Rational:
    """Return the exponential of a series that starts at the first power of a."""
    return truncate(1 + exponent + exponent**2 / 2)


def _sudakov() -> Rational:
    a1, a2, b1, b2 = RING.variables("A1 A2 B1 B2")
    integrand = coupling(t) * (a1 * t + b1) + a**2 * (a2 * t + b2)
    return exponential(-integral(integrand, RING.number(0), l))


def evolution(suffix: str, log: Rational) -> Rational:
    """Take a beam's densities from muF to the scale at which ln(m^2/mu^2) = log."""
    splitting = coupling(t) * RING["P0" + suffix] + a**2 * RING["P1" + suffix]
    return exponential(integral(splitting, log, LF))


def _beam(suffix: str) -> Rational:
    """Evolve the densities from muF to b0/b, and apply the coefficient function there."""
    function = 1 + coupling(l) * RING["C1" + suffix] + a**2 * RING["C2" + suffix]
    return truncate(function * evolution(suffix, l))


def in_b_space() -> Rational:
    """Return the formula of Collins, Soper and Sterman, through a^2."""
    return truncate(_sudakov() * _beam("") * _beam("x"))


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


def split(series: Rational) -> Coefficients:
    """Return the coefficient of each term at each power of a."""
    by_order = series.coefficients("a")
    return {
        order: {
            name: c for name, names in TERMS.items() if (c := _coefficient(by_order[order], names))
        }
        for order in ORDERS
    }


def check(spectrum: Rational, terms: Coefficients) -> None:
    """Stop unless the terms are all of a cross section that depends on neither muR nor muF."""
    twins = swaps("P0 P0x", "P1 P1x", "C1 C1x", "C2 C2x")
    mirror = {name: RING[twin] for name, twin in twins.items()}
    rebuilt = RING.sum(
        a**order * c * product
        for order in ORDERS
        for name, c in terms[order].items()
        for product in {_product(TERMS[name]), _product(TERMS[name]).substitute(mirror)}
    )
    born = truncate(spectrum, 0)
    require(born + rebuilt == spectrum, "the listed terms make up the whole expansion")
    running = spectrum.derivative("LR") + a**2 * beta0 / 2 * spectrum.derivative("a")
    require(not truncate(running), "independence of muR")
    splitting = coupling(LF) * (RING["P0"] + RING["P0x"]) + a**2 * (RING["P1"] + RING["P1x"])
    require(not truncate(spectrum.derivative("LF") - splitting * spectrum), "independence of muF")


def coefficients() -> Coefficients:
    """Return the terms of qT^2 d(sigma)/dqT^2."""
    spectrum = _to_qt(in_b_space())
    terms = split(spectrum)
    check(spectrum, terms)
    return terms
