name: sigmoid-bare
description: "Predator-prey model with response x^2/(a + b x + c x^2); it never has more than one cycle"
parameters: {r: 1, K: 10, a: 1, b: 0.5, c: 1, beta: 1, mu: 0.3}
functions:
  p(u): u^2/(a + b*u + c*u^2)
equations:
  x: r*x*(1 - x/K) - p(x)*y
  y: y*(beta*p(x) - mu)
continuation:
  parameter: mu
  range: [0.1, 0.99]
  report: [0.7]
