"""The symbols of the terms at s2 = 0 and of the axial terms."""

from derivation.algebra import Ring
from derivation.qcd import Theory

RING = Ring(
    "mT u1 u2 qT m Nc nf eps I pi "  # I is the imaginary unit, and d = 4 - 2 eps
    "z0 z1 z2 z3 h gauge "  # the boson's polarisation; the gluon's helicity and gauge term
    "Bm Bs Bt Bu Dst Dsu Dtu "  # the bubbles and boxes of reduction.py
    "LA Lmu Lm Lq Ls Lt Lu L1 L2 Fs F1 F2 Wst Wsu Wtu Rst Rsu "  # see one_loop.py and two_body.py
    "M y z "  # the mass in a closed quark line, and the Feynman parameters of triangle.py
    "rho k0 k1 k2 k3 cw cy cv I2"  # see top_pair.py
)
ZERO, NC = RING.number(0), RING["Nc"]

QCD = Theory.su(NC, RING["nf"])
CA, CF, TR = QCD.CA, QCD.CF, QCD.TR
