parameters: {g: 9, s: 1}
equations: {h: v, v: -g*s}
initial: {h: 1, v: 0}
events:
  - {when: h < 0, set: {v: -0.8*v}, priority: 2}
  - {when: t >= 1 && v > 0, set: {s: 2*s}, persistent: false, late_values: true}
  - {when: s == 2 || h > 0.5, set: {h: h/2}, at_start: true, priority: h}
