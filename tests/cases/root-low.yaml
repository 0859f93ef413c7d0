name: root-low
description: "A response that is not Lipschitz at x = 0, with the predator first"
parameters: {r: 0.6, p: 0.3, k: 7.5, a: 1.4, mu: 2, D: 1}
functions:
  g: x^p/(a + x^p)
equations:
  y: y*(mu*g - D)
  x: r*x*(1 - x/k) - y*g
initial: {x: 3, y: 2.5}
domain: {x: [0, 25], y: [0, 100]}
continuation:
  parameter: r
  range: [0.05, 4]
  report: [0.3]
