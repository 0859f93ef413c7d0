name: grazing-feedback
description: A cycle whose two extremes switch on its own growth, so that it folds where it grazes
parameters: {p: 0.5}
functions: {g: p + z - x^2 - y^2}
equations:
  x: g*x - y
  y: g*y + x
  z: -z/10 + if(abs(x) > 1, 0.5, 0)
continuation: {parameter: p, range: [0.8, 1.2], report: [0.9]}
