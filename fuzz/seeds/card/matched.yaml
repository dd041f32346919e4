boson: Z
sqrt_s: 13000
term: total
resummation:
  accuracy: n3ll
  kappa_h: 1.5
  q0: 2.25
  turn_off: [0.25, 0.6, 1.1]
  nonperturbative:
    lambda2: 0.3
    cs_lambda2: -0.05
cuts:
  lepton_pt: [26.5, .inf]
  lepton_abs_eta: [0, 2.4]
bins:
  m: [66, 116]
  qt: [0, 2.5, 10, .inf]
  minus_eta: [-2.4, -1.2, 0, 1.2, 2.4]
  phi_star: [0, 0.004, 0.1]
variations:
  perturbative: true
  resummation:
    kappa_b: [0.75, 1.5]
    r2: [0.5]
