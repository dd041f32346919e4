independent_variables:
- header: {name: PT(Z0), units: GEV}
  values:
  - {low: 2, high: 5}
  - {low: 5, high: 10}
  - {low: 10, high: 40}
dependent_variables:
- header: {name: D(SIG)/DPT, units: FB/GEV}
  qualifiers:
  - {name: SQRT(S), units: TEV, value: 13}
  - {name: M, units: GEV, value: 80-100}
  - {name: ABS(YRAP), value: 0.0-2.0}
  - {name: channel, value: electrons}
  values:
  - value: 2100
    errors:
    - {label: stat, symerror: 2%}
  - value: 1500
    errors:
    - {label: stat, symerror: 2%}
  - value: 190
    errors:
    - {label: stat, symerror: 2.5%}
- header: {name: D(SIG)/DPT, units: FB/GEV}
  qualifiers:
  - {name: SQRT(S), units: TEV, value: 13}
  - {name: M, units: GEV, value: 80-100}
  - {name: ABS(YRAP), value: 0.0-2.0}
  - {name: channel, value: muons}
  values:
  - value: 2000
    errors:
    - {label: stat, symerror: 30}
    - {label: sys, asymerror: {minus: -0.5%, plus: 40}}
    - {label: 'sys,lumi', symerror: 2%}
    - {label: 'sys,corr 1', symerror: -1%}
  - {value: '-'}
  - value: 2.0e+02
    errors:
    - {label: stat, symerror: 4}
    - {label: sys, asymerror: {minus: '', plus: 1.5}}
    - {label: 'sys,lumi', symerror: 2%}
    - {label: 'sys,corr 1', symerror: 0.5%}
- header: {name: K-factor}
  values: [{value: 1.01}, {value: 0.99}, {value: 0.98}]
