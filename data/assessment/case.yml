# A floor beam from a drawing, with a sheet of cores. Every value carries its unit.
# A `source` holds for the block it stands in: drawing, measured, standard, assumed or synthetic,
# with the details in brackets.
format: 1
title: A floor beam of 1974
example: true             # lets the made-up cores count; delete this line for a real structure

structure:                # a name, such as fc, points into `variables`
  source: assumed (an example of a drawing)
  kind: rc-beam
  spans: [7.2 m]
  supports: [pin, roller]
  distributed_loads: [{}]
  section: {width: 300 mm, height: 600 mm, top_flange: {width: 1200 mm, thickness: 150 mm}}
  concrete: {fc: fc}
  bars:
    - {area: 2454 mm2, bottom_cover: cover, inset: 25 mm, fy: fy}    # inset: from the cover to the bars' centre
  stirrups:
    - {area: 157 mm2, spacing: 150 mm, fy: fy}

variables:                # means, and not characteristic values
  source: assumed (an example)
  fc: {distribution: lognormal, mean: 28 MPa, cov: 0.18}
  fy: {distribution: lognormal, mean: 460 MPa, cov: 0.07}
  cover: {distribution: lognormal, mean: 30 mm, sd: 8 mm}
  g: {distribution: normal, mean: 4.0 kN/m2, cov: 0.1}
  q: {distribution: gumbel, mean: 3.0 kN/m2, cov: 0.3}    # the largest in the period

loads:                    # the beam's own weight is added to these
  source: assumed (an example)
  floor: {width: 4 m, permanent: g, imposed: q}
  period: 50 years

# Replace the file and its source, as in `source: measured (cores of 3 May)`.
tests:
  fc: {file: synthetic-cores.csv, column: strength, source: synthetic (drawn about 33 MPa)}

# Loads that the beam has stood go in as
#   proof_load: {carried: 6 kN/m2, survived: 50 years}

target: {standard: EN 1990, category: RC1, period: 50 years, source: standard (EN 1990)}
