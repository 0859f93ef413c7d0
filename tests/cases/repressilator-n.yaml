name: repressilator-n
description: "Repressilator in the Hill coefficient"
parameters: {n: 2}
equations:
  x: 10/(1 + z^n) - x
  y: 10/(1 + x^n) - y
  z: 10/(1 + y^n) - z
initial: {x: 1, y: 2, z: 3}
continuation:
  parameter: n
  range: [1, 5]
  report: [4]
