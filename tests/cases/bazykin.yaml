name: bazykin
description: "Bazykin's model with competition among predators"
parameters: {alpha: 0.3, eps: 0.01, delta: 0.1}
equations:
  x: x - x*y/(1 + alpha*x) - eps*x^2
  y: -y + x*y/(1 + alpha*x) - delta*y^2
initial: {x: 2, y: 2}
domain: {x: [0, 120], y: [0, 100]}
continuation:
  parameter: delta
  range: [0, 0.5]
