name: seir
description: "SEIR epidemic in head counts and days"
parameters: {beta: 0.5, sigma: 1/8, gamma: 1/5, mu: 1/(70*365)}
functions:
  N: S + E + I + R
equations:
  S: mu*N - beta*S*I/N - mu*S
  E: beta*S*I/N - (sigma + mu)*E
  I: sigma*E - (gamma + mu)*I
  R: gamma*I - mu*R
initial: {S: 999999, E: 0, I: 1, R: 0}
continuation:
  parameter: beta
  range: [0, 2]
