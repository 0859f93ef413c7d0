name: soft-stop
description: A forced linear oscillator that starts to hit a preloaded spring
parameters: {f: 0.5, w: 1.3, preload: 0}
equations:
  x: v
  v: -v/10 - x - if(x > 1, 5*(x - 1) + preload, 0) + f*cos(w*t)
continuation: {parameter: f, range: [0.5, 0.9]}
