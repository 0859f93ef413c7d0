name: wilson-cowan
description: "Wilson-Cowan rates"
parameters: {P: 0, Q: -6}
functions:
  S(u): 1/(1 + exp(-u))
equations:
  E: -E + S(10*E - 10*I + P)
  I: -I + S(10*E + 2*I + Q)
domain: {E: [0, 1], I: [0, 1]}
continuation:
  parameter: P
  range: [-10, 10]
