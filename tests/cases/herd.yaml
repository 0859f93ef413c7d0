name: herd
description: "Square-root response of prey in a herd"
parameters: {m: 0.7}
equations:
  x: x*(1 - x) - sqrt(x)*y
  y: y*(sqrt(x) - m)
initial: {x: 0.5, y: 0.3}
continuation:
  parameter: m
  range: [0.2, 1.2]
  report: [0.56]
