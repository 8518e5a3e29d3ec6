format: 1
source: assumed (a made-up example)
structure:
  kind: rc-frame
  bays: [5 m]
  storeys:
    - height: 3.2 m
      columns: member
      beams: member
      beam_load: 30 kN/m
  sections:
    member:
      width: 300 mm
      height: 400 mm
      cover: 30 mm
      diameter: 16 mm
      top: 4
      stirrups:
        diameter: 8 mm
        spacing: 150 mm
  fc: C25
  fy: B500
  detailing: not seismic
  site: {ag: 0.25, soil: B}
target: {beta: 1.3}
