name: cutoff-min
description: "Holling type I response written with min, predator first"
parameters: {phi: 1.5, k: 5, delta: 0.8}
equations:
  y: y*(min(x, 1) - delta)
  x: phi*x*(1 - x/k) - min(x, 1)*y
initial: {x: 0.7, y: 0.7}
continuation:
  parameter: delta
  range: [0.2, 0.98]
  report: [0.8]
