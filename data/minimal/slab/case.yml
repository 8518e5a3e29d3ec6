format: 1
source: assumed (a made-up example)
structure:
  kind: slab
  span: 5 m
  width: 1 m
  height: 200 mm
  bars: 8
  diameter: 12 mm
  cover: 30 mm
  fc: C25
  fy: B500
  water_cement: 0.5
variables:
  Q:
    distribution: gumbel
    mean: 0.6
    cov: 0.35
loads:
  characteristic:
    permanent: 20 kN m
    imposed: 9 kN m
  permanent: 1
  imposed: Q
  period: 50 years
target: {beta: 3.3, period: 50 years}
