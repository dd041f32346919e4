"""The variables of p1 + p2 -> q + k1 + k2, in which all real-emission terms are written."""

from derivation.algebra import Ring
from derivation.qcd import Theory

# w1 = 2 p1.k1 and w2 = 2 p2.k1 fix the direction of k1 in the rest frame of K = k1 + k2.
RING = Ring("w1 w2 t u s2 m2 Nc")
w1, w2, t, u, s2, m2, Nc = RING.variables("w1 w2 t u s2 m2 Nc")
ZERO, ONE = RING.number(0), RING.number(1)

s = m2 + s2 - t - u
a1, a2 = s2 - u, s2 - t  # 2 p1.K and 2 p2.K
D = m2 - s2 + w1 + w2  # (q + k1)^2
D_SUM = s + m2 - s2  # (q + k1)^2 + (q + k2)^2, which formulas/ and the docs call A
LAMBDA2 = D_SUM**2 - 4 * m2 * s  # D runs from (A - lambda)/2 to (A + lambda)/2
GRAM = t * u - m2 * s2  # s qT^2

# a1 D where k1 is collinear to beam 1, and a2 D where it is collinear to beam 2.
D1, D2 = m2 * a1 + s2 * (m2 - t), m2 * a2 + s2 * (m2 - u)

# Each produced flavour is a class of its own, so no class has a factor nf.
QCD = Theory.su(Nc, nf=ZERO)
CA, CF, TR = QCD.CA, QCD.CF, QCD.TR
