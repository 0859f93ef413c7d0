name: budworm
description: "Spruce budworm of Ludwig, Jones and Holling"
parameters: {r: 0.5, q: 10}
equations:
  u: r*u*(1 - u/q) - u^2/(1 + u^2)
continuation:
  parameter: r
  range: [0, 1]
