# W+ at 13 TeV, at all rapidities: 10 of the 66 bins of the paper's benchmark.
# Without NNPDF4.0, add --set pdf=dyhel_demo.
boson: W+
sqrt_s: 13000
pdf: NNPDF40_nnlo_as_01180
order: nlo
scales: {central: mt, mu_r: 1, mu_f: 1}
bins:
  m: [50, 150]
  qt: [1, 8, 17, 27, 40, 55, 75, 110, 150, 210, 600]
precision: 1.0e-5
