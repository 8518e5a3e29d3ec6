# A beam of a car park, in which de-icing salt moves towards the bars.
format: 1
title: The remaining life of a beam
example: true    # lets the made-up profile count; delete this line for a real structure

structure:
  source: assumed (an example)
  kind: rc-beam
  spans: [6 m]
  supports: [pin, roller]
  distributed_loads: [{}]
  permanent_loads: [{intensity: 10 kN/m}]
  section: {width: 300 mm, height: 500 mm}
  concrete: {fc: fc}
  bars:                     # a layer with a diameter corrodes
    - {area: 1005 mm2, diameter: 16 mm, bottom_cover: cover, inset: 8 mm, fy: fy}
  stirrups: [{area: 101 mm2, diameter: 8 mm, spacing: 150 mm, fy: fy}]
  corrosion_current: current    # in µA/cm², at its start

variables:
  source: assumed (an example)
  fc: {distribution: lognormal, mean: 35 MPa, cov: 0.15}
  fy: {distribution: lognormal, mean: 550 MPa, cov: 0.05}
  cover: {distribution: lognormal, mean: 45 mm, sd: 7 mm}
  current: {distribution: lognormal, mean: 8, cov: 0.4}
  critical: {distribution: lognormal, mean: 0.6%, cov: 0.25}    # of the cement's mass
  Q: {distribution: gumbel, mean: 75 kN, cov: 0.25}
  K_R: {distribution: lognormal, mean: 1.0, cov: 0.1}

loads: {imposed: Q, period: 50 years, source: assumed (an example)}
model_uncertainty: {resistance: K_R, source: assumed (an example)}

remaining_life:
  source: assumed (an example)
  age: 20 years
  horizon: 60 years
  profile: {file: synthetic-profile.csv, source: synthetic (Fick's law with scatter)}
  cover: cover
  critical: critical
  annual_target: {value: 4.2, source: standard (JCSS; normal cost and moderate consequences)}
  inspection: {corroding: false, reliability: 90%}
