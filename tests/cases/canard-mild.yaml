name: canard-mild
description: "Van der Pol canard in slow time, slow variable first"
parameters: {a: 1.1, eps: 0.05}
equations:
  y: a - x
  x: (y - x^3/3 + x)/eps
initial: {x: 1.1, y: -0.66}
continuation:
  parameter: a
  range: [0, 1.3]
  report: [0.5]
