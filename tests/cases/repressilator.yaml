name: repressilator
description: "Repressilator of Elowitz and Leibler"
parameters: {alpha: 10, a0: 0, beta: 5, n: 2}
equations:
  m1: -m1 + alpha/(1 + p3^n) + a0
  m2: -m2 + alpha/(1 + p1^n) + a0
  m3: -m3 + alpha/(1 + p2^n) + a0
  p1: beta*(m1 - p1)
  p2: beta*(m2 - p2)
  p3: beta*(m3 - p3)
continuation:
  parameter: alpha
  range: [0, 1000]
  report: [200]
