name: selkov
description: "Glycolysis after Sel'kov"
parameters: {a: 0.08, b: 0.6}
equations:
  x: -x + a*y + x^2*y
  y: b - a*y - x^2*y
continuation:
  parameter: b
  range: [0, 1.2]
  report: [0.6]
