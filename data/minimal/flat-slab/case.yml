format: 1
source: assumed (a made-up example)
structure:
  kind: flat-slab
  spans: [6 m, 6 m]
  height: 260 mm
  depth: 220 mm as drawn
  ratio: 1%
  column:
    width: 400 mm
    height: 400 mm
    place: inner
  concrete: {fc: C25}
  fy: B500
loads:
  floor:
    use: office
    permanent: 1.5 kN/m2 as drawn
  period: 50 years
target: {beta: 3.8, period: 50 years}
