name: henon
description: Hénon's map of the plane, from its first fixed points through a cascade to chaos
parameters: {a: 0.2, b: 0.3}
map:
  x: 1 - a*x^2 + y
  y: b*x
initial: {x: 0, y: 0}
domain: {x: [-4, 4], y: [-4, 4]}
continuation:
  parameter: a
  range: [-0.2, 1.4]
