format_version: 1
boson: W-
sqrt_s: 1960
beams: [p, pbar]
pdf: [A/3, "b"]
order: correction
channel: qg
triangle: heavy
term: remainder
convention: lhc
scales: {central: 80.4, mu_r: 0.5, mu_f: 2}
electroweak: {scheme: gmu, mw: 80.36, running_width: yes, ckm: {cb: 0.04}}
bins: {m: &m [50, 150], abs_y: [0, 1, .inf], qt: *m}
cuts: {qt_min: 1, qt_over_m_min: 0.008}
precision: 1e-4
method: direct
variations:
  scales: [[2, 0.25]]
  pdf_members: [2, 0]
  pdf_sets: [C, D/1]
  electroweak: {ckm: {ud: [0.97]}, mw: [80.3, 80.4]}
!variations={scales: 7, pdf_members: all}
