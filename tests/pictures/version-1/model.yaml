# The model as furca 0.1.0 ran it. To repeat the run:
#   furca run model.yaml --tolerance 1e-9 --method collocation --max-doublings 4
name: bautin
parameters:
  mu: -0.75
  b: 2
functions:
  s: x^2 + y^2
  growth: mu + b*s - s^2
equations:
  x: growth*x - y
  y: x + growth*y
observables:
  square: s
initial:
  x: 0.1
  y: 0
domain:
  x: [-3, 3]
  y: [-3, 3]
continuation:
  parameter: mu
  range: [-1.5, 1]
