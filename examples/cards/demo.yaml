# Z production at the LHC. With no `pdf`, the bundled demonstration set is used.
boson: Z
sqrt_s: 13000
bins:
  m: [80, 100]
  qt: [10, 20, 30, 50, 100, 200, 600]
