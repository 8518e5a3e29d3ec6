# A school's frame from the 1960s, designed for gravity alone. Every value carries its unit.
# A `source` holds for the block it stands in: paper, standard, measured, drawing, assumed,
# fitted or synthetic, with the details in brackets.
format: 1
study: avellino-frame
title: A frame from the 1960s

structure:                # a name, such as fc, points into `variables`
  source: assumed (reconstructed; a gravity design by allowable stresses, for frames 4 m apart)
  kind: rc-frame
  bays: [5 m, 5 m, 5 m]
  storeys:                # from the ground up; loads are those of the seismic combination
    - {height: 3.0 m, columns: [outer1, inner1, inner1, outer1], beams: deep, beam_load: 35 kN/m, column_load: 20 kN}
    - {height: 3.6 m, columns: [outer2, inner2, inner2, outer2], beams: deep, beam_load: 35 kN/m, column_load: 20 kN}
    - {height: 3.6 m, columns: [outer3, inner3, inner3, outer3], beams: shallow, beam_load: 35 kN/m, column_load: 20 kN}
    - {height: 3.6 m, columns: [outer4, inner4, inner4, outer4], beams: roof, beam_load: 26 kN/m, column_load: 10 kN}
  sections:               # top, middle and bottom count bars
    source: assumed (reconstructed; the sizes are printed, and the bars are chosen so that Y responds to strength)
    outer1: &storey1
      {width: 40 cm, height: 55 cm, top: 3, middle: 2, diameter: diameter, cover: cover,
       effective: lap, misplaced: misplaced, stirrups: {diameter: 6 mm, spacing: 16 cm}}
    inner1: *storey1      # the same section, with defects of its own
    outer2: &storey2
      {width: 40 cm, height: 45 cm, top: 3, middle: 2, diameter: diameter, cover: cover,
       effective: lap, misplaced: misplaced, stirrups: {diameter: 6 mm, spacing: 16 cm}}
    inner2: *storey2
    outer3: &storey3
      {width: 40 cm, height: 40 cm, top: 3, diameter: diameter, cover: cover,
       effective: lap, misplaced: misplaced, stirrups: {diameter: 6 mm, spacing: 16 cm}}
    inner3: *storey3
    outer4: &storey4
      {width: 30 cm, height: 40 cm, top: 3, diameter: diameter, cover: cover,
       effective: lap, misplaced: misplaced, stirrups: {diameter: 6 mm, spacing: 15 cm}}
    inner4: *storey4
    deep:
      {width: 40 cm, height: 70 cm, top: 5, bottom: 3, span_bottom: 5, diameter: 20 mm, cover: cover,
       effective: anchorage, missing: missing, stirrups: {diameter: 8 mm, spacing: 20 cm}}
    shallow:
      {width: 30 cm, height: 50 cm, top: 7, bottom: 3, span_bottom: 6, diameter: 20 mm, cover: cover,
       effective: anchorage, missing: missing, stirrups: {diameter: 8 mm, spacing: 20 cm}}
    roof:
      {width: 30 cm, height: 50 cm, top: 5, bottom: 2, span_bottom: 5, diameter: 20 mm, cover: cover,
       effective: anchorage, missing: missing, stirrups: {diameter: 8 mm, spacing: 20 cm}}
  fc: fc
  fy: fy
  detailing: {value: smooth bars, source: paper (section 4.1; steel Aq40)}    # or seismic, not seismic
  rotation_share: {value: 0.75, source: paper (section 2.4)}
  rotation_factor: {value: 1.5, source: standard (EN 1998-3; primary members)}
  p_delta: false
  rigid_joints: {value: false, source: assumed (the paper names no joint zones)}
  site: {ag: 0.25, soil: B, source: paper (section 4.1; zone 2)}

variables:                # `per` gives each storey, or each section of a storey, a value of its own
  source: paper (Table 1)
  fc: {distribution: lognormal, mean: 165 kg/cm2, cov: 0.15, per: storey, source: paper (Table 2)}
  fy: {distribution: lognormal, mean: 3200 kg/cm2, cov: 0.08, source: paper (Table 2)}
  anchorage: {distribution: discrete, values: [100%, 50%], probabilities: [0.9, 0.1], per: storey}
  diameter: {distribution: discrete, values: [16 mm, 14 mm], probabilities: [0.95, 0.05], per: section}
  lap: {distribution: discrete, values: [100%, 75%], probabilities: [0.95, 0.05], per: storey}
  misplaced: {distribution: discrete, values: [0, 1], probabilities: [0.95, 0.05], per: section}
  missing: {distribution: discrete, values: [0, 1], probabilities: [0.9, 0.1], per: section}
  cover: {distribution: discrete, values: [2 cm, 3 cm, 4 cm], probabilities: [0.125, 0.75, 0.125], per: storey}

# Replace these tests by your own, or delete the block. Each level adds to those before it.
# An inspection goes in as   findings: [{of: lap_1, found: 100%}]
levels:
  - source: synthetic (about the specified 180 kg/cm2 and the steel's prior mean; no result is printed)
    tests:
      - {of: fc_1, method: core, file: synthetic-tests.csv, column: strength, where: {of: fc_1, method: core, level: 2}}
      - {of: fc_2, method: core, file: synthetic-tests.csv, column: strength, where: {of: fc_2, method: core, level: 2}}
      - {of: fc_3, method: core, file: synthetic-tests.csv, column: strength, where: {of: fc_3, method: core, level: 2}}
      - {of: fy, method: tension, file: synthetic-tests.csv, column: strength, where: {of: fy}}
  - source: synthetic (about the specified 180 kg/cm2 and the steel's prior mean; no result is printed)
    tests:
      - {of: fc_1, method: core, file: synthetic-tests.csv, column: strength, where: {of: fc_1, method: core, level: 3}}
      - {of: fc_2, method: core, file: synthetic-tests.csv, column: strength, where: {of: fc_2, method: core, level: 3}}
      - {of: fc_3, method: core, file: synthetic-tests.csv, column: strength, where: {of: fc_3, method: core, level: 3}}
      - {of: fc_1, method: pulse velocity, file: synthetic-tests.csv, column: strength, where: {of: fc_1, method: pulse velocity}}
      - {of: fc_2, method: pulse velocity, file: synthetic-tests.csv, column: strength, where: {of: fc_2, method: pulse velocity}}
      - {of: fc_3, method: pulse velocity, file: synthetic-tests.csv, column: strength, where: {of: fc_3, method: pulse velocity}}

settings:
  source: assumed (enough for a steady quantile)
  first_samples: {value: 200, source: paper (section 4.2)}
  exceedance: {value: 5%, source: paper (section 3.4)}
  samples: 20000
  study_samples: 2000
  other_results: 10
  cores: [1, 2, 4, 8, 16]
  variants:
    shorter bays: {bays: 0.8}
    longer bays: {bays: 1.2}
    lower storeys: {heights: 0.9}
    taller storeys: {heights: 1.15}
    with P-delta: {p_delta: true}
    with rigid joints: {rigid_joints: true}
    less steel in the beams: {beam_steel: 0.64}
    more steel in the beams: {beam_steel: 1.3}
    more steel in the columns: {column_steel: 1.5}
    more steel in both: {beam_steel: 1.3, column_steel: 1.5}
  seed: 1
