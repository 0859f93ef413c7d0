name: age-groups
description: An infection without immunity in five age groups; it persists once beta exceeds gamma over the largest eigenvalue of the contacts
sizes: {groups: 5}
indices: {i: [1, groups], j: [1, groups]}
parameters:
  beta: 0.05
  gamma: 0.2
  share[i]: [0.1, 0.15, 0.35, 0.25, 0.15]
  contacts[i,j]: 4*exp(-abs(i - j))
functions:
  force[i]: beta*sum(j, contacts[i,j]*I[j]/share[j])
equations:
  I[i]: force[i]*(share[i] - I[i]) - gamma*I[i]
observables:
  prevalence: sum(i, I[i])
initial:
  I[i]: 0.01*share[i]
domain:
  I[i]: [0, 1]
continuation: {parameter: beta, range: [0.005, 0.1]}
