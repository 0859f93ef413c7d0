name: cutoff-sigmoid-min
description: "Sigmoid response with a cutoff written with min, predator first"
parameters: {phi: 0.8, k: 4.5, delta: 0.86}
functions:
  p(u): u^2*(3 - 2*u)
equations:
  y: y*(p(min(x, 1)) - delta)
  x: phi*x*(1 - x/k) - p(min(x, 1))*y
initial: {x: 0.7, y: 0.7}
continuation:
  parameter: delta
  range: [0.3, 0.98]
  report: [0.9]
