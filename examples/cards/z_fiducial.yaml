# The NNLO cross section of the Z within ATLAS's lepton cuts at 13 TeV.
boson: Z
sqrt_s: 13000
term: total
triangle: none
electroweak: {scheme: gmu, mw: 80.379, width_z: 2.4952}
bins: {m: [66, 116]}
cuts: {lepton_pt: [27, .inf], lepton_abs_eta: [0, 2.5]}
