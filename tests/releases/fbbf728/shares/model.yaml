# The model as furca 0.1.0 ran it. To repeat the run:
#   furca run model.yaml --tolerance 1e-9 --method collocation --max-doublings 4
name: hopf
parameters:
  mu: -0.5
  a: 0
  b: 1
functions:
  s: x^2 + y^2
  growth: mu - a + b*s - s^2
equations:
  x: growth*x - y
  y: x + growth*y
initial:
  x: 0.1
  y: 0
continuation:
  parameter: mu
  range: [-1, 1]
