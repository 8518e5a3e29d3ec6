format: 1
source: assumed (a made-up example)
structure:
  kind: rc-column
  length: 3.5 m
  section: {width: 350 mm, height: 350 mm}
  concrete: {fc: C25}
  bars:
    - count: 3
      diameter: 20 mm
      depth: 50 mm
      fy: B500
    - count: 3
      diameter: 20 mm
      depth: 300 mm
      fy: B500
  eccentricity: {top: 30 mm, bottom: 30 mm}
  tributary_area: 30 m2
loads:
  floor:
    use: office
    storeys: 4
    permanent: 7.5 kN/m2 as drawn
  period: 50 years
target: {beta: 3.8, period: 50 years}
