# The bins of ATLAS's measurement of A0 to A7 at 8 TeV (arXiv:1606.00689), but for the first in qT,
# which starts at zero and so has no fixed-order prediction.
boson: Z
sqrt_s: 8000
pdf: CT18NNLO
convention: lhc
bins:
  m: [80, 100]
  abs_y: [0, 1, 2, 3.5]
  qt: [2.5, 5, 8, 11.4, 14.9, 18.5, 22, 25.5, 29, 32.6, 36.4, 40.4, 44.9, 50.2, 56.4, 63.9, 73.4,
       85.4, 105, 132, 173, 253, 600]
variations: {scales: 7, pdf_members: all}
