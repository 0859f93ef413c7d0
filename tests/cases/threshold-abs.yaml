name: threshold-abs
description: "Threshold-linear rates written with abs, inhibition first"
parameters: {tau: 2}
functions:
  R(u): (u + abs(u))/2
equations:
  y: (R(2.5*x - 0.5*y) - y)/tau
  x: R(1.6*x - 1.2*y + 2) - x
initial: {x: 1.5, y: 1.5}
continuation:
  parameter: tau
  range: [0.5, 6]
  report: [3]
