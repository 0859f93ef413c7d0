name: pendulum
description: A damped pendulum under a constant torque, or a Josephson junction; rest and rotation coexist
parameters: {torque: 0.2, damping: 0.5}
equations:
  theta: v
  v: torque - damping*v - sin(theta)
initial: {theta: 0, v: 0}
continuation:
  parameter: torque
  range: [0.1, 1.4]
  report: [0.8]
