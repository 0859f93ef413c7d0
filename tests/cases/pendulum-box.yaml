name: pendulum-box
description: "Damped pendulum with a constant torque"
parameters: {I: 0.2, c: 0.5}
equations:
  theta: w
  w: I - c*w - sin(theta)
initial: {theta: 0, w: 0}
domain: {theta: [-4, 4], w: [-5, 5]}
continuation:
  parameter: I
  range: [0, 1.5]
