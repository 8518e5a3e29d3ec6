# The middle span of a bridge of precast, post-tensioned girders. Every value carries its unit.
# A `source` holds for the block it stands in: paper, standard, measured, drawing, assumed,
# fitted or synthetic, with the details in brackets.
format: 1
study: bridge
title: A post-tensioned bridge

# If another program computed your results, delete `structure`, `loads` and `target`, and write
#   runs: {file: runs.csv, result: resistance}
# The table needs a column for each variable and one for the result, each with its unit.
structure:                # a name, such as fc, points into `variables`
  source: assumed (reconstructed; a hollow girder of the period that stays in compression under traffic)
  kind: girder-deck
  span: {value: 19.98 m, source: paper (section 3)}
  width: {value: 16.60 m, source: paper (section 3)}
  girders: {value: 16, source: paper (section 3)}
  girder:
    width: 980 mm
    height: 850 mm
    web: 110 mm
    top_flange: 110 mm
    bottom_flange: 110 mm
    concrete: {fc: fc, Ec: Ec, ft: ft, Gf: Gf}
  tendons:                # of one girder
    - {area: 1300 mm2, depth: 790 mm, stress: 1200 MPa, loss: loss, fy: 1350 MPa, fu: 1650 MPa}
    - {area: 900 mm2, depth: 720 mm, end_depth: 400 mm, stress: 1200 MPa, loss: loss, fy: 1350 MPa, fu: 1650 MPa}
  castings:               # the joints, and then a topping
    - {top: 0 mm, bottom: 850 mm, width: 57.5 mm}
    - {top: -120 mm, bottom: 0 mm, width: 1037.5 mm}
  stirrups: [{legs: 4, diameter: 8 mm, spacing: 200 mm, fy: 400 MPa}]
  surfacing: 3.1 kN/m
  cracked_torsion: torsion
  truck:
    source: assumed (six equal axles; the outer wheels beside a footway)
    spacings: [1.5 m, 1.5 m, 1.5 m, 1.5 m, 1.5 m]
    wheels: [1.8 m, 3.8 m]

variables:
  source: paper (Table 1)
  fc: {distribution: lognormal, mean: 56 MPa, cov: 16%}
  ft: {distribution: lognormal, mean: 3.64 MPa, cov: 22%}
  Ec: {distribution: lognormal, mean: 36 GPa, cov: 16%}
  Gf: {distribution: lognormal, mean: 195 J/m2, cov: 22%}
  loss: {distribution: normal, mean: 20%, cov: 30%}
  torsion:                # the share of its stiffness that a box keeps once torsion has cracked it
    source: assumed (the stirrups are not known; mostly between 0.2% and 4%)
    distribution: lognormal
    mean: 1.3%
    cov: 1.0

# Replace these tests by your own, or delete the block.
tests:
  source: synthetic (20 specimens with the prior means and about half the scatter)
  fc: {file: synthetic-specimens.csv}
  ft: {file: synthetic-specimens.csv}
  Ec: {file: synthetic-specimens.csv}
  Gf: {file: synthetic-specimens.csv}

# The paper's method uses neither of these. They are for the verdict.
loads:
  source: assumed (two footways of 1.3 m)
  traffic: {model: LM1, carriageway: 14 m}
  period: 50 years
target: {beta: 3.8, period: 50 years, source: paper (section 2.1)}

safety:
  source: paper (sections 2.1 and 3.3)
  alpha: 0.8
  beta: 3.8
  model_factor: 1.06
  adverse: [loss]
  partial_factors: {fc: 1.5, ft: 1.5, source: standard (EN 1992-1-1)}
  tendon_factor: {value: 1.15, source: standard (EN 1992-1-1)}

settings:
  source: assumed (not printed)
  runs: {value: 30, source: paper (section 3.3)}
  max_degree: {value: 5, source: paper (section 3.3)}
  samples: {value: 1e6, source: paper (section 3.3)}
  posterior_samples: {value: 5000, source: paper (section 3.3)}
  prior_means: [0.5, 1.5]
  prior_deviations: [0.05, 2]
  reference_samples: 200000
  design_sizes: [10, 30, 100]
  designs: 20
  seed: 1
