name: cutoff-concave-max
description: "Concave response with a cutoff written with max, predator first"
parameters: {phi: 2, k: 4, delta: 0.7}
functions:
  p: 1 - max(1 - x, 0)^2
equations:
  y: y*(p - delta)
  x: phi*x*(1 - x/k) - p*y
initial: {x: 0.7, y: 0.7}
continuation:
  parameter: k
  range: [1.2, 5]
  report: [3]
