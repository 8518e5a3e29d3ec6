format: 1
title: A continuous office beam
example: true    # lets the made-up cores count; delete this line for a real structure
structure:       # every value has its unit, and "as drawn" adds the usual scatter
  source: assumed (an example of a drawing)    # or drawing, or measured; it holds for its block
  kind: rc-beam
  spans: [7.2 m, 7.2 m]
  supports: [pin, roller, roller]    # one more than spans; also `fixed`, or `free` at a tip
  section: {width: 170 mm, height: 550 mm as drawn, top_flange: {width: 1300 mm, thickness: 160 mm}}
  concrete: {fc: C16/20}    # or an old class, such as B25, `Rck 250` or `18 MPa characteristic`
  bars:          # inset: the stirrup and half a bar. If bars stop, add `start: 5 m, end: 9.4 m`.
    - {count: 4, diameter: 25 mm, bottom_cover: 25 mm as drawn, inset: 18 mm, fy: B500}
    - {count: 6, diameter: 25 mm, top_cover: 25 mm as drawn, inset: 18 mm, fy: B500}
  stirrups: [{legs: 2, diameter: 10 mm, spacing: 100 mm, fy: B500}]  # or `220 MPa characteristic`
  # For a wall: permanent_loads: [{intensity: 7 kN/m as drawn, start: 0 m, end: 7.2 m}]
loads:           # on a strip of this width; the beam's own weight, with its flange, is added
  source: assumed (an example)
  floor: {use: office, width: 6.5 m, permanent: 5.5 kN/m2 as drawn}    # or residence, ...
  period: 50 years
tests:           # your file and source, or delete the block. For cubes, add specimen: cube.
  fc: {file: synthetic-cores.csv, column: strength, source: synthetic (drawn about 35 MPa)}
# RC1 asks for an index of 3.3 over 50 years, RC2 for 3.8 and RC3 for 4.3.
target: {standard: EN 1990, category: RC2, period: 50 years, source: standard (EN 1990)}
