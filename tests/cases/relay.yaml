name: relay
description: "Damped oscillator driven by a relay on its velocity"
parameters: {c: 0.5}
equations:
  x: y
  y: -x - c*y + sign(y)
initial: {x: 2, y: 0.5}
continuation:
  parameter: c
  range: [0.1, 1.5]
  report: [0.5]
