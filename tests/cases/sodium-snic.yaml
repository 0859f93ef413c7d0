name: sodium-snic
description: "Persistent sodium and potassium currents"
parameters: {I: 0, tau: 1}
functions:
  B(h, k): 1/(1 + exp((h - V)/k))
equations:
  V: I - 8*(V + 80) - 20*B(-20, 15)*(V - 60) - 10*n*(V + 90)
  n: (B(-25, 5) - n)/tau
initial: {V: -65, n: 0}
continuation:
  parameter: I
  range: [0, 300]
  report: [10]
