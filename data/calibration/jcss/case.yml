format: 1
source: assumed (the inputs of JCSS CodeCal, each with a mean of 1)
structure: {kind: plain-member, strength: steel, weight: concrete, other: finishes}
variables:
  steel: {distribution: lognormal, mean: 1, cov: 0.045}
  concrete: {distribution: normal, mean: 1, cov: 0.05}
  finishes: {distribution: normal, mean: 1, cov: 0.1}
loads:
  floor: {use: office, width: 1 m, model: JCSS, area: 40 m2}
  period: 50 years
