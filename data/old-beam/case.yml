format: 1
title: An office T-beam of 1965 that is to carry a classroom
example: true    # lets the made-up cores count; delete this line for a real structure
structure:
  source: assumed (an example of a drawing)
  kind: rc-beam
  spans: [6 m, 6 m]
  supports: [pin, roller, roller]
  section:
    width: 300 mm
    height: 550 mm as drawn
    top_flange: {width: 1500 mm, thickness: 140 mm}
  concrete: {fc: B300}    # the German grade of the time
  bars:
    # `&bottom` and `&top` name a layer, and `<<` repeats its keys.
    - &bottom {count: 2, diameter: 20 mm, bottom_cover: 20 mm as drawn, inset: 18 mm,
               fy: B220, surface: smooth, hooks: true, end_anchorage: 200 mm}
    - &top {count: 2, diameter: 14 mm, top_cover: 20 mm as drawn, inset: 15 mm, fy: B220,
            surface: smooth, hooks: true, end_anchorage: 200 mm}
    # Three bars of each span rise at 45°, and end 1.8 m past the middle support.
    - {<<: *bottom, count: 1, end: 5.20 m, bent_up: end}
    - {<<: *bottom, count: 1, end: 4.75 m, bent_up: end}
    - {<<: *bottom, count: 1, end: 4.30 m, bent_up: end}
    - &bent {<<: *top, count: 1, diameter: 20 mm, inset: 18 mm,
             start: 5.65 m, end: 7.8 m, bent_up: start}
    - {<<: *bent, start: 5.20 m}
    - {<<: *bent, start: 4.75 m}
    - {<<: *bottom, count: 1, start: 6.80 m, bent_up: start}
    - {<<: *bottom, count: 1, start: 7.25 m, bent_up: start}
    - {<<: *bottom, count: 1, start: 7.70 m, bent_up: start}
    - {<<: *bent, start: 4.2 m, end: 6.35 m, bent_up: end}
    - {<<: *bent, start: 4.2 m, end: 6.80 m, bent_up: end}
    - {<<: *bent, start: 4.2 m, end: 7.25 m, bent_up: end}
  stirrups:
    - {legs: 2, diameter: 8 mm, spacing: 250 mm, fy: B220}
    # The inclined parts, from the middle of the first to that of the last.
    - &inclined {legs: 1, diameter: 20 mm, spacing: 450 mm, angle: 45 deg, fy: B220,
                 start: 4.525 m, end: 5.425 m}
    - {<<: *inclined, start: 6.575 m, end: 7.475 m}
loads:
  source: assumed (the new use)
  floor: {use: classroom, width: 4 m, permanent: 3.7 kN/m2 as drawn}
  period: 50 years
tests:
  fc:
    values: [24.1 MPa, 27.9 MPa, 21.6 MPa, 26.0 MPa, 29.3 MPa, 23.4 MPa]
    source: synthetic (cores that were never drilled)
target: {standard: EN 1990, category: RC2, period: 50 years, source: standard (EN 1990)}
