# Z/gamma* at 8 TeV in the qT bins of ATLAS: 46 of the 66 bins of the paper's benchmark.
# Without NNPDF4.0, add --set pdf=dyhel_demo.
boson: Z
sqrt_s: 8000
pdf: NNPDF40_nnlo_as_01180
order: nlo
triangle: none
scales: {central: mt, mu_r: 1, mu_f: 1}
bins:
  m: [80, 100]
  abs_y: [0, 1.6, 3.6]
  qt: [1, 2.5, 5, 8, 11.4, 14.9, 18.5, 22, 25.5, 29, 32.6, 36.4, 40.4, 44.9, 50.2, 56.4, 63.9,
       73.4, 85.4, 105, 132, 173, 253, 600]
precision: 1.0e-5
