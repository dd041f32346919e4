"""The published kernels of the asymptotic term, against sum rules, known moments and HOPPET."""

import math

import numpy as np
import pytest
import sympy
from formula_files import read
from scipy.special import spence

CF, CA, TR, NF = 4 / 3, 3, 1 / 2, 5
PARTS = ("regular", "plus0", "plus1", "delta")

# A rule on (0, 1) that crowds its nodes at both ends, where the logarithms are.
_T = np.linspace(-3, 3, 241)
NODES = 1 / (1 + np.exp(-np.pi * np.sinh(_T)))
WEIGHTS = (_T[1] - _T[0]) * np.pi * np.cosh(_T) * NODES * (1 - NODES)


@pytest.fixture(scope="module")
def kernels():
    """Each kernel as its regular part, a function of z, and its three constants."""
    theory = {"CF": CF, "CA": CA, "TR": TR, "nf": NF}
    known = read("asymptotic", {name: sympy.nsimplify(value) for name, value in theory.items()})

    def kernel(name):
        regular, *ends = (known.get(f"{name}_{part}", sympy.S.Zero) for part in PARTS)
        functions = {"polylog": lambda _, x: spence(1 - x)}
        return sympy.lambdify("z", regular, [functions, "numpy"]), *map(float, ends)

    return kernel


def integral(kernel, function, start=0.0):
    """The integral of a kernel times a function that is zero below `start`."""
    regular, plus0, plus1, delta = kernel
    z, weights = start + (1 - start) * NODES, (1 - start) * WEIGHTS
    values, at_one, log = function(z), function(1.0), math.log(1 - start)
    singular = (plus0 + plus1 * np.log(1 - z)) / (1 - z)
    inside = np.sum(weights * (regular(z) * values + singular * (values - at_one)))
    return inside + at_one * (delta + plus0 * log + plus1 * log**2 / 2)


def moment(kernel, n):
    return integral(kernel, lambda z: z ** (n - 1))


def test_quark_number_is_conserved_at_two_loops(kernels):
    assert moment(kernels("P1_same"), 1) == pytest.approx(moment(kernels("P1_anti"), 1), abs=1e-8)


def test_two_loop_momentum_moments_are_the_known_ones(kernels):
    """In the usual anomalous dimensions, of alpha_s/(4 pi) and with the opposite sign."""
    non_singlet = moment(kernels("P1_same"), 2) + moment(kernels("P1_anti"), 2)
    assert -4 * non_singlet == pytest.approx(CF * (376 * CA - 112 * CF - 64 * NF) / 27)
    assert -8 * NF * moment(kernels("P1_sea"), 2) == pytest.approx(-40 * CF * NF / 27)
    assert -8 * NF * moment(kernels("P1_gluon"), 2) == pytest.approx(-NF * (74 * CF + 35 * CA) / 27)


def density(parton, x):
    """x f, with another shape for each parton. The top is absent."""
    return (abs(parton) < 6) * x ** (0.03 * parton - 0.1) * (1 - x) ** (5 + parton % 3)


@pytest.fixture(scope="module")
def hoppet():
    module = pytest.importorskip("hoppet")
    module.SetFFN(NF)
    module.StartExtended(8.0, 0.05, 5.0, 20.0, 0.1, 2, -6, module.factscheme_MSbar)
    module.Assign(lambda x, _: [density(parton, x) for parton in range(-6, 7)])
    return module


# HOPPET names a convolution by the loops of each factor: 11 is one loop with one loop.
@pytest.mark.parametrize(("operator", "loops"), [("P0", 1), ("P1", 2), ("P0P0", 11)])
def test_convolutions_are_hoppets(kernels, hoppet, operator, loops):
    quarks = [parton for parton in range(-NF, NF + 1) if parton]
    by_source = {s: kernels(f"{operator}_{s}") for s in ("same", "anti", "sea", "gluon")}
    for x in (1e-3, 0.03, 0.4):
        expected = hoppet.EvalSplit(x, 10.0, loops, NF)
        for quark in quarks:
            sources = {"same": [quark], "anti": [-quark], "sea": quarks, "gluon": [0]}
            ours = sum(
                integral(by_source[source], lambda z, p=parton, x=x: density(p, x / z), x)
                for source, partons in sources.items()
                for parton in partons
            )
            assert ours == pytest.approx(expected[quark + 6], rel=1e-6, abs=1e-6)
