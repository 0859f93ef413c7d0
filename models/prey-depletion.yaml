name: prey-depletion
description: "Predator-prey model with Rogers' implicit response, in which eaten prey is not replaced"
parameters: {K: 2, a: 1, h: 0.5, m: 0.25, c: 0.5}
equations:
  x: x*(1 - x/K) - eaten*y
  y: y*(c*eaten - m)
algebraic:
  eaten: eaten = x*(1 - exp(a*(h*eaten - 1)))
initial: {x: 1, y: 1, eaten: 0.5}
domain: {x: [0, 12], y: [0, 12]}
continuation:
  parameter: K
  range: [0.5, 8]
