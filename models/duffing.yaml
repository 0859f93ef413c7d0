name: duffing
description: A hardening spring under a periodic force; its resonance leans over, so that two responses coexist
parameters: {omega: 1.4, force: 0.4, damping: 0.15}
equations:
  x: v
  v: -damping*v - x - x^3 + force*cos(omega*t)
initial: {x: 0, v: 0}
continuation:
  parameter: omega
  range: [0.6, 2.2]
  report: [1.5]
