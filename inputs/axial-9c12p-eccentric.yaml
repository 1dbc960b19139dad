# The small coreless axial-flux generator of Skarmoutsos (2023), with a shifted axis and a tilted disc.
# Dynamic faults put the orders 0.5, 2.5 and 3.5 between its lines: see orders/line_emf_Vs.
# Values marked "ours" are not in the thesis.
format: 1
title: Coreless axial-flux generator, 9 coils, 12 poles, misaligned
machine:
  arrangement: axial
  clearance_mm: 2
  stator:
    coils:
      count: 9
      thickness_mm: 8            # ours; the thesis makes the magnets as thick as the winding
      side_mm: 8                 # ours
      inner_radius_mm: 32        # ours: the ends of each coil lie just outside the magnets
      outer_radius_mm: 78        # ours
    winding:
      turns: 16
      phases: [A, B, C]
      resistance_ohm: 0.05       # ours
      stars: [[A, B, C]]
  rotor:
    magnets:
      count: 12
      inner_radius_mm: 40
      outer_radius_mm: 70
      thickness_mm: 8            # ours
      remanence_T: 1.35
      permeability: 1.05         # ours
      width_deg: 24              # ours: 80% of a pole
positions_deg: {from: 0, to: 360, count: 360}
speed_rpm: 500
supply: {kind: load, resistance_ohm: 8}
outputs: {orders: true}
scenarios:
  - name: healthy
  - name: static-shift
    faults: {static_eccentricity: {offset_mm: 3}}
  - name: dynamic-shift
    faults: {dynamic_eccentricity: {offset_mm: 3}}
  - name: static-tilt
    faults: {static_tilt: {angle_deg: 1.4, disc: 1}}
  - name: slight-dynamic-tilt
    faults: {dynamic_tilt: {angle_deg: 0.7, disc: 1}}
  - name: dynamic-tilt           # the disc's rim has used 85% of the clearance
    faults: {dynamic_tilt: {angle_deg: 1.4, disc: 1}}
