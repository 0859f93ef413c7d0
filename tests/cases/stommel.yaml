name: stommel
description: "Stommel's box model, with a fold at a corner"
parameters: {e1: 3, e2: 1, e3: 0.3}
equations:
  T: e1 - T*(1 + abs(T - S))
  S: e2 - S*(e3 + abs(T - S))
continuation:
  parameter: e2
  range: [0, 2]
