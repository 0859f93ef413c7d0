name: oregonator
description: "Stiff Oregonator of Field and Noyes"
parameters: {s: 77.27, q: 8.375e-6, w: 0.161, f: 1}
equations:
  x: s*(y - x*y + x - q*x^2)
  y: (f*z - y - x*y)/s
  z: w*(x - z)
initial: {x: 1, y: 2, z: 3}
continuation:
  parameter: f
  range: [0, 3]
  report: [1]
