name: rosenzweig-macarthur
description: "Paradox of enrichment, up to a large carrying capacity"
parameters: {r: 1, K: 2, m: 0.5}
equations:
  x: r*x*(1 - x/K) - x*y/(1 + x)
  y: y*(x/(1 + x) - m)
initial: {x: 1, y: 1}
continuation:
  parameter: K
  range: [0, 50]
  report: [5, 40]
