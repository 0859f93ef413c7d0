name: delayed-feedback
description: A damped spring whose position is fed back after a delay; stability comes and goes as the delay grows
parameters: {damping: 0.2, gain: 0.3, tau: 1}
equations:
  x: v
  v: -x - damping*v - gain*tanh(delay(x, tau)) - v^3
initial: {x: 0.1, v: 0}
continuation:
  parameter: tau
  range: [0, 12]
