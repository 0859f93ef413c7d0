name: shilnikov
description: "A jerk equation of Arneodo type, with a saddle-focus and a cascade of doublings"
parameters: {a: 0.2, b: 0.5}
equations:
  x: y
  y: z
  z: -b*z - y + a*x - x^2
continuation:
  parameter: a
  range: [0.1, 1.2]
