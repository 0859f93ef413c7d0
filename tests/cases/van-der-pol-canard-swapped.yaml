name: van-der-pol-canard-swapped
description: Van der Pol oscillator with a constant input; the cycle grows from small to full size in an exponentially short interval of a, with no fold
parameters: {a: 1.1, eps: 0.01}
equations:
  y: eps*(a - x)
  x: y - x^3/3 + x
initial: {x: 1.1, y: -0.66}
domain: {x: [-3, 3], y: [-3, 3]}
continuation:
  parameter: a
  range: [-1.2, 1.3]
  report: [0.99875, 0.99874, 0.5]
