# An 800 GeV beam on a fixed target: most of the bins touch the kinematic edge.
boson: Z
sqrt_s: 38.8
pdf: CT18NNLO
bins:
  m: [4.5, 5.5, 7, 9, 11, 15]
  y: [0, 0.4, 0.8, 1.4]
  qt: [0.5, 1, 2, 3, 4, 6]
