name: hindmarsh-rose-fast
description: "Fast subsystem of the Hindmarsh-Rose burster"
parameters: {I: 0}
equations:
  x: y - x^3 + 3*x^2 + I
  y: 1 - 5*x^2 - y
continuation:
  parameter: I
  range: [-2, 14]
  report: [2]
