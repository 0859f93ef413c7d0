name: fitzhugh-nagumo
description: "FitzHugh-Nagumo, with subcritical Hopf points and canards"
parameters: {I: 0, a: 0.7, b: 0.8, eps: 0.08}
equations:
  v: v - v^3/3 - w + I
  w: eps*(v + a - b*w)
continuation:
  parameter: I
  range: [0, 2]
  report: [0.5]
