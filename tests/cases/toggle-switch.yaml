name: toggle-switch
description: "Symmetric toggle switch"
parameters: {a: 1, n: 2.5}
equations:
  u: a/(1 + v^n) - u
  v: a/(1 + u^n) - v
continuation:
  parameter: a
  range: [0, 10]
