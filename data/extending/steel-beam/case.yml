format: 1
title: A rolled steel beam
example: true    # lets the made-up tests count; delete this line for a real structure
structure:
  source: assumed (an example of a drawing)
  kind: steel-beam
  span: 6 m
  unbraced: 2 m
  height: 300 mm as drawn
  width: 150 mm as drawn
  flange: 10.7 mm as drawn
  web: 7.1 mm as drawn
  fy: S235
  point_loads: [{at: 2 m}, {at: 4 m}]    # two joists, which also hold the top flange
  permanent_loads: [{force: 15 kN as drawn, at: 2 m}, {force: 15 kN as drawn, at: 4 m}]
variables:
  Q: {distribution: gumbel, mean: 32 kN, cov: 0.3, source: assumed (an example)}
loads: {imposed: Q, period: 50 years}    # on both joists together
tests:
  fy: {file: synthetic-coupons.csv, column: yield, source: synthetic (drawn about 275 MPa)}
proof_load: {carried: 85 kN, source: synthetic (an example)}
target: {standard: EN 1990, category: RC2, period: 50 years, source: standard (EN 1990)}
