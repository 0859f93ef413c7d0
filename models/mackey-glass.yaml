name: mackey-glass
description: Blood cells that are made after a delay (Mackey and Glass 1977); period doublings lead into chaos
parameters: {b: 2, g: 1, n: 10, tau: 2}
equations:
  x: b*delay(x, tau)/(1 + delay(x, tau)^n) - g*x
initial: {x: 0.9}
continuation:
  parameter: tau
  range: [0, 2]
