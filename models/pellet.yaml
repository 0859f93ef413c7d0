name: pellet
description: "Heat in a sphere that reacts, and is cooled at its surface: ignition and extinction"
parameters: {delta: 1, beta: 0.2}
space: {r: [0, 1]}
equations:
  T: diff(r^2*diff(T, r), r)/r^2 + delta*exp(T/(1 + beta*T))
boundary:
  right: [T = 0]
observables:
  centre: at(T, 0)
  mean: 3*integral(r^2*T)
initial: {T: 0}
continuation:
  parameter: delta
  range: [1, 6]
