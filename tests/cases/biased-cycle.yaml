name: biased-cycle
description: A pitchfork of cycles that a faint bias breaks, in skew coordinates
parameters: {p: 0, bias: 0}
functions:
  g: 1 - x^2 - y^2
  z: w - x/2
equations:
  x: g*x - y
  y: g*y + x
  w: (p - 0.3)*z - z^3 + bias + (g*x - y)/2
initial: {x: 1, y: 0, w: 0.6}
continuation: {parameter: p, range: [-1, 1]}
