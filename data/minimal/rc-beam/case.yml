format: 1
source: assumed (a made-up example)
structure:
  kind: rc-beam
  spans: [6 m]
  supports: [pin, roller]
  section: {width: 300 mm, height: 500 mm}
  concrete: {fc: C25}
  bars:
    - area: 1257 mm2
      depth: 450 mm
      fy: B500
  stirrups:
    - area: 101 mm2
      spacing: 200 mm
      fy: B500
loads:
  floor:
    use: office
    width: 4 m
    permanent: 4.5 kN/m2
  period: 50 years
target: {beta: 3.3, period: 50 years}
