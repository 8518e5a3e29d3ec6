# A steel beam under a lightweight slab, with partial shear connection. Every value carries its unit.
# A `source` holds for the block it stands in: paper, standard, measured, drawing, assumed,
# fitted or synthetic, with the details in brackets.
format: 1
study: composite-beam
title: A composite floor beam

structure:                # a name, such as fc, points into `variables`
  source: paper (sections 3.1 and 3.2)
  kind: composite-beam
  span: 4.5 m
  slab:
    width: b_slab
    thickness: h_slab
    density: 1811.5 kg/m3           # delete this for a normal concrete
    concrete: {fc: fc, Ec: Ec, ft: ft, Gf: Gf, peak_strain: eps_c, critical_displacement: w_d}
    bars:
      - source: assumed (their amount is not in our copy; four of 6 mm in the middle)
        area: 113 mm2
        depth: 30 mm
        fy: fy_bars
        Es: Es_bars
  profile:
    web: {height: h_web, thickness: t_web}
    top_flange: {width: b_top, thickness: t_top}
    bottom_flange: {width: b_bottom, thickness: t_bottom}
    fy: fy
    Es: Es
    hardening: H
  studs:
    count: 8              # over the whole span; or positions: [150 mm, 450 mm, ...]
    resistance: P         # or diameter, height and fu
    stiffness: K
    hardening: 1%         # give slip_capacity too, unless you know that the studs are ductile

variables:
  source: paper (Table 11)
  Ec: {distribution: normal, mean: 25.09 GPa, sd: 2.51 GPa}
  ft: {distribution: normal, mean: 3.67 MPa, sd: 0.73 MPa}
  fc: {distribution: normal, mean: 58 MPa, sd: 5.8 MPa}
  Gf: {distribution: normal, mean: 91.75 N/m, sd: 9.18 N/m}
  fy: {distribution: normal, mean: 293.5 MPa, sd: 14.68 MPa}
  P: {distribution: normal, mean: 52.92 kN, sd: 6.48 kN, source: paper (Table 11; c times the flange's area for each stud)}
  K: {distribution: normal, mean: 220 kN/mm, cov: 0.12, source: assumed (printed means; the scatter of the tests)}
  H: {distribution: normal, mean: 1.04 GPa, cov: 0.12, source: assumed (printed means; the scatter of the tests)}
  eps_c: {distribution: normal, mean: 2.2‰, cov: 0.1, source: assumed (printed means; the scatter of fc)}
  w_d: {distribution: normal, mean: 1.5 mm, cov: 0.1, source: assumed (printed means; the scatter of fc)}
  Es: {distribution: normal, mean: 210 GPa, cov: 0.05, source: assumed (printed means; the scatter of fy)}
  fy_bars: {distribution: normal, mean: 560 MPa, cov: 0.05, source: assumed (printed means; the scatter of fy)}
  Es_bars: {distribution: normal, mean: 200 GPa, cov: 0.05, source: assumed (the usual modulus; the scatter of fy)}
  b_slab: {distribution: normal, mean: 350 mm, sd: 5 mm, source: assumed (printed means; 5 mm for concrete and 1 mm for steel)}
  h_slab: {distribution: normal, mean: 60 mm, sd: 5 mm, source: assumed (printed means; 5 mm for concrete and 1 mm for steel)}
  h_web: {distribution: normal, mean: 106.8 mm, sd: 1 mm, source: assumed (printed means; 5 mm for concrete and 1 mm for steel)}
  t_web: {distribution: normal, mean: 4.4 mm, sd: 1 mm, source: assumed (printed means; 5 mm for concrete and 1 mm for steel)}
  b_top: {distribution: normal, mean: 64 mm, sd: 1 mm, source: assumed (printed means; 5 mm for concrete and 1 mm for steel)}
  t_top: {distribution: normal, mean: 6.6 mm, sd: 1 mm, source: assumed (printed means; 5 mm for concrete and 1 mm for steel)}
  b_bottom: {distribution: normal, mean: 64 mm, sd: 1 mm, source: assumed (as the top flange)}
  t_bottom: {distribution: normal, mean: 6.6 mm, sd: 1 mm, source: assumed (printed means; 5 mm for concrete and 1 mm for steel)}
  q: {distribution: gumbel, mean: 1.96 kN/m2, cov: 0.35, source: assumed (the largest in 50 years on 20 m2 of a dwelling; simulated with the JCSS model)}
  g: {distribution: normal, mean: 0.92 kN/m2, cov: 0.1, source: assumed (the same slab over the rest of the width; no finishes)}
  K_R: {distribution: lognormal, mean: 1.0, cov: 0.1, source: assumed (between the scatter of steel and of concrete in bending)}
  K_E: {distribution: lognormal, mean: 1.0, cov: 0.1, source: assumed (the scatter that JCSS gives for moments in frames)}

correlation:
  source: assumed (none are printed; those of the RC beam study)
  Ec: {ft: 0.7, fc: 0.9, Gf: 0.5}
  ft: {fc: 0.8, Gf: 0.9}
  fc: {Gf: 0.6}

# Replace these tests by your own, or delete the block. Raw results go in as
#   fc: {values: [55 MPa, 61.5 MPa, 58 MPa]}   or   fc: {file: cores.csv}
tests:
  source: paper (Table 8)
  Ec: {n: 10, mean: 24.81 GPa, sd: 2.23 GPa}
  ft: {n: 5, mean: 3.78 MPa, sd: 0.16 MPa}
  fc: {n: 10, mean: 57.96 MPa, sd: 4.64 MPa}
  Gf: {n: 5, mean: 78.42 N/m, sd: 1.83 N/m}
  fy: {n: 3, mean: 335.67 MPa, sd: 9.10 MPa}
  H: {n: 3, mean: 0.72 GPa, sd: 0.09 GPa}
  fy_bars: {n: 3, mean: 583.41 MPa, sd: 8.02 MPa}
  K: {n: 5, mean: 195.8 kN/mm, sd: 22.68 kN/mm}
  P: {n: 5, mean: 56.88 kN, sd: 1.8 kN}

loads:                            # without this block, only the resistance is assessed
  source: assumed (an example)
  floor: {width: 2.6 m, imposed: q, permanent: g}
  period: {value: 50 years, source: assumed (none is printed)}

model_uncertainty:
  source: assumed (the paper has none)
  resistance: K_R
  load: K_E

target:
  beta: {value: 3.3, source: paper (section 4)}
  period: {value: 50 years, source: assumed (none is printed)}

proof_load:                       # on top of the permanent loads, over the floor
  source: assumed (an example)
  load: 4.6 kN/m2
  survived: 0 years

next_tests:                       # costs in any one currency
  source: assumed (an example)
  failure: 1e6
  repair: 15000
  candidates:
    cores: {variable: fc, error: 15%, setup: 300, each: 120}
    steel coupons: {variable: fy, error: 4%, setup: 400, each: 150}
    web thickness: {variable: t_web, error: 5%, setup: 200, each: 10}
    push-out tests: {variable: P, error: 10%, setup: 1500, each: 600}
    proof load: {proof_load: 4 kN/m2, setup: 4000, damage: 10000}
