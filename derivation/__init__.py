"""From Feynman rules to the closed forms in formulas/ and the C in src/kernels/generated/.

docs/derivation.md says what each stage does, and where to start reading.
"""
