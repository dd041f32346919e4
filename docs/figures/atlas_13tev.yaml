# ATLAS's fiducial region for the Z at 13 TeV (arXiv:1912.02844). atlas_13tev.py adds the bins.
boson: Z
sqrt_s: 13000
pdf: CT18NNLO
term: total
resummation: {accuracy: n3ll}
bins: {m: [66, 116]}
cuts: {lepton_pt: [27, .inf], lepton_abs_eta: [0, 2.5]}
precision: 1.0e-3
variations: {perturbative: true, pdf_members: all}
