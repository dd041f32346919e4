a: &x [1, {b: "\u00b5"}]
c: *x
d: |
  text
