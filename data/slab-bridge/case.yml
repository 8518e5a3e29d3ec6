format: 1
title: A slab bridge under load model 1
example: true    # lets the made-up proof load count; delete this line for a real structure
structure:       # the whole slab, as one wide beam
  source: assumed (an example of a drawing)
  kind: rc-beam
  spans: [9 m]
  supports: [pin, roller]
  section: {width: 4.5 m, height: 600 mm as drawn}
  concrete: {fc: C25}
  bars: [{area: 12000 mm2, bottom_cover: 30 mm as drawn, inset: 13 mm, fy: B400}]
  permanent_loads: [{intensity: 14 kN/m as drawn}]    # surfacing and parapets
loads:
  source: standard (EN 1991-2)
  traffic: {model: LM1, carriageway: 3.5 m}
  period: 15 years
proof_load:      # the weight on the model's two axles, and where the first of them stood
  source: synthetic (a test that was never made)
  carried: 900 kN
  positions: [1.1 m, 4.2 m, 6.7 m]
target: {standard: NEN 8700, category: renovation in CC2, period: 15 years, source: standard (NEN 8700)}
