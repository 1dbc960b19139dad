# The large coreless axial-flux generator of Skarmoutsos (2023): 3.86 kV between lines, 12.52 kVA.
# Values marked "ours" are not in the thesis.
format: 1
title: Coreless axial-flux generator, 24 coils, 32 poles
machine:
  arrangement: axial
  clearance_mm: 3.5
  stator:
    coils:
      count: 24
      thickness_mm: 15
      side_mm: 35                # ours
      inner_radius_mm: 265       # ours: the ends of each coil lie just outside the magnets
      outer_radius_mm: 495       # ours
    winding:
      turns: 640
      phases: [A, B, C]
      paths: 4
      resistance_ohm: 11         # ours
      stars: [[A, B, C]]
  rotor:
    magnets:
      count: 32
      inner_radius_mm: 300
      outer_radius_mm: 460
      thickness_mm: 10
      remanence_T: 1.247
      permeability: 1.05         # ours
      width_deg: 7.5             # ours: two thirds of a pole
  search_coils:
    - {name: stator, span_deg: 45}   # three coils and four poles
positions_deg: {from: 0, to: 360, count: 720}
speed_rpm: 375
outputs: {orders: true, gap: {radius_mm: 380, points: 256}}
scenarios:
  - name: healthy
  - name: rated-load
    supply: {kind: load, resistance_ohm: 1190}
  - name: half-a-magnet
    faults: {demagnetised: [{magnet: 1, disc: 1, loss: 0.5}]}
  - name: missing-magnet
    faults: {demagnetised: [{magnet: 1, disc: 1, loss: 1}]}
