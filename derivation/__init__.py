"""From Feynman rules to the closed forms in formulas/ and the C in src/kernels/generated/."""
