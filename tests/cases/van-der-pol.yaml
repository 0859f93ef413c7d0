name: van-der-pol
description: "Van der Pol oscillator, up to stiff relaxation"
parameters: {mu: 1}
equations:
  x: y
  y: mu*(1 - x^2)*y - x
initial: {x: 2, y: 0}
continuation:
  parameter: mu
  range: [0, 1000]
  report: [1, 10, 100, 999]
