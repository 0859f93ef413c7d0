name: root-response-bare
description: "Holling response x^p/(a + x^p) with p < 1, not Lipschitz at x = 0; the cycle dies in a heteroclinic loop"
parameters: {r: 0.6, k: 9.5, a: 2, p: 0.6, mu: 2, D: 1}
functions:
  g(u): u^p/(a + u^p)
equations:
  x: r*x*(1 - x/k) - y*g(x)
  y: y*(mu*g(x) - D)
continuation:
  parameter: r
  range: [0.3, 2]
  report: [0.6]
