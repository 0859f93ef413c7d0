name: relay3
description: "Relay feedback around three lags"
parameters: {k: 1}
equations:
  x: -k*x - sign(z)
  y: x - y
  z: y - z
initial: {x: 0.2, y: 0.1, z: 0.1}
continuation:
  parameter: k
  range: [0.2, 3]
  report: [1]
