format: 1
source: assumed (a made-up example)
structure:
  kind: composite-beam
  span: 8 m
  slab:
    width: 2 m
    thickness: 120 mm
    concrete: {fc: C25}
  profile:
    web:
      height: 250 mm
      thickness: 6.6 mm
    top_flange:
      width: 135 mm
      thickness: 10 mm
    fy: S235
  studs: {count: 32, resistance: 80 kN}
loads:
  floor:
    use: office
    width: 3 m
    permanent: 2.5 kN/m2
  period: 50 years
target: {beta: 3.3, period: 50 years}
