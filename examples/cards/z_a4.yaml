# sigma_UL and A4 over all qT at NNLO, as measured for the weak mixing angle.
boson: Z
sqrt_s: 13000
term: total
bins:
  m: [60, 66, 72, 78, 84, 90, 96, 102, 108, 114, 120]
  abs_y: [0, 0.2, 0.4, 0.6, 0.8, 1, 1.2, 1.4, 1.6, 1.8, 2, 2.2, 2.4, 2.6, 2.8, 3, 3.2, 3.4,
       3.6, 3.8, 4]
