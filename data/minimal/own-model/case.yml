format: 1
source: assumed (a made-up example)
variables:
  fy: B500
  pull:
    distribution: gumbel
    mean: 60 kN
    cov: 0.25
loads:
  imposed: pull
  permanent: 40 kN
  period: 50 years
target: {beta: 3.3, period: 50 years}
