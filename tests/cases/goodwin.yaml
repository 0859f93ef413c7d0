name: goodwin
description: "Goodwin oscillator"
parameters: {n: 4, b: 0.5}
equations:
  x: 1/(1 + z^n) - b*x
  y: x - b*y
  z: y - b*z
initial: {x: 1, y: 1, z: 1}
continuation:
  parameter: n
  range: [1, 20]
  report: [15]
