name: jansen-rit
description: "Jansen-Rit cortical column"
parameters: {p: 120, A: 3.25, B: 22, a: 100, b: 50, C: 135}
functions:
  S(v): 5/(1 + exp(0.56*(6 - v)))
equations:
  y0: y3
  y1: y4
  y2: y5
  y3: A*a*S(y1 - y2) - 2*a*y3 - a^2*y0
  y4: A*a*(p + 0.8*C*S(C*y0)) - 2*a*y4 - a^2*y1
  y5: B*b*0.25*C*S(0.25*C*y0) - 2*b*y5 - b^2*y2
continuation:
  parameter: p
  range: [-100, 400]
  report: [200]
