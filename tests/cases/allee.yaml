name: allee
description: "Predator and prey with a strong Allee effect"
parameters: {l: 0.2, m: 0.8}
equations:
  x: x*(x - l)*(1 - x) - x*y
  y: y*(x - m)
initial: {x: 0.8, y: 0.1}
continuation:
  parameter: m
  range: [0, 1.2]
  report: [0.59]
