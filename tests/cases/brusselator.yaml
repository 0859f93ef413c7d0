name: brusselator
description: "Brusselator"
parameters: {A: 1, B: 1}
equations:
  x: A - (B + 1)*x + x^2*y
  y: B*x - x^2*y
continuation:
  parameter: B
  range: [0, 20]
  report: [3, 15]
