name: ivlev
description: "Ivlev response"
parameters: {K: 2, d: 0.5}
equations:
  x: x*(1 - x/K) - y*(1 - exp(-x))
  y: y*(1 - exp(-x) - d)
initial: {x: 1, y: 1}
domain: {x: [0, .inf], y: [0, .inf]}
continuation:
  parameter: K
  range: [0.1, 15]
  report: [5]
