name: root-in-p
description: "Root response in its exponent"
parameters: {r: 1.6, k: 9.5, a: 2, p: 0.6}
functions:
  g: x^p/(a + x^p)
equations:
  x: r*x*(1 - x/k) - y*g
  y: y*(2*g - 1)
initial: {x: 3, y: 2.5}
domain: {x: [0, 12], y: [0, 40]}
continuation:
  parameter: p
  range: [0.3, 1.2]
  report: [0.9]
