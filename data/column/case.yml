format: 1
title: A column on the ground floor
example: true    # lets the made-up cores count; delete this line for a real structure
structure:
  source: assumed (an example of a drawing)
  kind: rc-column
  length: 3.4 m
  section: {width: 400 mm, height: 400 mm}
  concrete: {fc: C25}
  bars:          # each layer's depth is from one face, in the plane of bending
    - {count: 3, diameter: 20 mm, depth: 50 mm, fy: B500}
    - {count: 3, diameter: 20 mm, depth: 350 mm, fy: B500}
  eccentricity: {top: 30 mm, bottom: -15 mm}    # each end's moment over the force
  tributary_area: 36 m2                         # of each floor and of the roof
loads:
  source: assumed (an example)
  floor: {use: office, storeys: 4, permanent: 7.5 kN/m2 as drawn}
  roof: {snow: 0.8 kN/m2, permanent: 6.5 kN/m2 as drawn}
  period: 50 years
tests:           # your file and source, or delete the block
  fc: {file: synthetic-cores.csv, column: strength, source: synthetic (drawn about 17 MPa)}
target: {standard: EN 1990, category: RC2, period: 50 years, source: standard (EN 1990)}
