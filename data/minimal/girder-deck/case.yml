format: 1
source: assumed (a made-up example)
structure:
  kind: girder-deck
  span: 16 m
  width: 5 m
  girders: 5
  girder:
    width: 1 m
    height: 750 mm
    web: 120 mm
    top_flange: 130 mm
    bottom_flange: 130 mm
    concrete: {fc: C45}
  tendons:
    - area: 1600 mm2
      depth: 680 mm
      stress: 1200 MPa
      loss: 20%
      fy: 1400 MPa
      fu: 1650 MPa
  stirrups:
    - legs: 4
      diameter: 8 mm
      spacing: 200 mm
      fy: 500 MPa
  truck:
    spacings: [1.5 m]
    wheels: [1 m, 3 m]
    first_axle: 7.6 m
variables:
  weight:
    distribution: gumbel
    mean: 500 kN
    cov: 0.15
loads: {imposed: weight, period: 50 years}
target: {beta: 3.3, period: 50 years}
