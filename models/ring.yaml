name: ring
description: A ring of Brusselator cells with diffusion; they oscillate in phase from b = 1 + a^2, and waves are born later
sizes: {N: 5}
indices:
  i: {range: [1, N], ring: true}
parameters: {a: 1, b: 1.5, D: 0.1}
equations:
  u[i]: a - (b + 1)*u[i] + u[i]^2*v[i] + D*(u[i-1] - 2*u[i] + u[i+1])
  v[i]: b*u[i] - u[i]^2*v[i] + D*(v[i-1] - 2*v[i] + v[i+1])
initial:
  u[i]: 1 + 0.01*i
  v[i]: 1.5
continuation: {parameter: b, range: [1.5, 2.4]}
