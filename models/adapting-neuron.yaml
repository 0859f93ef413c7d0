name: adapting-neuron
description: A quadratic integrate-and-fire neuron with adaptation; a higher reset turns regular spikes into doublets
parameters: {reset: 0, I: 2, eps: 0.1, kick: 0.6}
equations:
  v: v^2 - w + I
  w: -eps*w
events:
  - {when: v > 5, set: {v: reset, w: w + kick}}
initial: {v: 0, w: 0}
continuation:
  parameter: reset
  range: [-1, 1]
