# Every value has its unit. A `source` holds for the block that it stands in: drawing, measured,
# standard, assumed or synthetic, with the details in brackets.
format: 1
title: A continuous office beam
example: true    # lets the made-up cores count; delete this line for a real structure
structure:
  source: assumed (an example of a drawing)
  kind: rc-beam
  spans: [7.2 m, 7.2 m]
  supports: [pin, roller, roller]    # one more than spans; also `fixed`, or `free` at a tip
  # "as drawn" adds the usual scatter. Delete top_flange for a rectangle.
  section: {width: 300 mm, height: 550 mm as drawn, top_flange: {width: 1300 mm, thickness: 160 mm}}
  concrete: {fc: C25}                # or, for an old class, `18 MPa characteristic`
  bars:          # inset: the stirrup and half a bar. A layer runs the whole length, unless it
                 # has a `start` or an `end`.
    - {area: 1885 mm2, bottom_cover: 25 mm as drawn, inset: 18 mm, fy: B500}
    - {area: 2454 mm2, top_cover: 25 mm as drawn, inset: 18 mm, fy: B500}
  stirrups: [{area: 157 mm2, spacing: 150 mm, fy: B500}]    # the area of all legs of one
loads:           # the beam's own weight, with its flange, is added to these
  source: assumed (an example)
  # width: of the strip that the beam carries. use: also residence, classroom, retail and others.
  floor: {use: office, width: 5 m, permanent: 5 kN/m2 as drawn}
  period: 50 years
tests:           # replace the file and its source, as in `source: measured (cores of 3 May)`
  fc: {file: synthetic-cores.csv, column: strength, source: synthetic (drawn about 33 MPa)}
# RC1 asks for an index of 3.3 over 50 years, RC2 for 3.8 and RC3 for 4.3.
target: {standard: EN 1990, category: RC1, period: 50 years, source: standard (EN 1990)}
