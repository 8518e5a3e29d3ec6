format: 1
source: assumed (a made-up example)
structure:
  kind: rc-beam
  spans: [15 m]
  supports: [pin, roller]
  section:
    width: 120 mm
    height: 900 mm
    top_flange:
      width: 400 mm
      thickness: 150 mm
    bottom_flange:
      width: 400 mm
      thickness: 160 mm
  concrete: {fc: C45 precast}
  tendons:
    - area: 1116 mm2
      depth: 820 mm as drawn
      stress: 1350 MPa
      loss: 22% as drawn
      fu: Y1860
      pretensioned: True
      diameter: 12.5 mm
  stirrups:
    - legs: 2
      diameter: 8 mm
      spacing: 200 mm
      fy: B500
loads:
  floor:
    use: office
    width: 4 m
    permanent: 2.5 kN/m2 as drawn
  period: 50 years
target: {beta: 3.8, period: 50 years}
