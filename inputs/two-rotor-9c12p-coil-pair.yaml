# The coupled pair of search coils of Skarmoutsos (2023). Faults that stay with the stator drive a current
# in the closed coil on the rotor, and the stator's coil sees it. A weak magnet drives none.
# The thesis gives the coils and poles. Every dimension is ours.
format: 1
title: Coreless radial-flux generator, 9 coils, 12 poles, with two search coils
machine:
  arrangement: two-rotors
  length_mm: 60
  clearance_mm: 2
  stator:
    coils: {count: 9, inner_radius_mm: 70, outer_radius_mm: 78, side_mm: 16}
    winding: {turns: 120, phases: [A, B, C], resistance_ohm: 1.5, stars: [[A, B, C]]}
  rotor:
    magnets: {count: 12, width_deg: 24, thickness_mm: 8, remanence_T: 1.25, permeability: 1.05}
  search_coils:
    - {name: stator, span_deg: 120, turns: 10}
    - {name: rotor, on: rotor, span_deg: 120, centre_deg: 15, width_deg: 4, turns: 10, resistance_ohm: 0.2}
speed_rpm: 500
supply: {kind: load, resistance_ohm: 30}
scenarios:
  - name: healthy
  - name: shorted-turns
    faults: {shorted_turns: [{slot: 1, turns: 12, resistance_ohm: 0.1}]}
  - name: static-eccentricity
    faults: {static_eccentricity: {offset_mm: 1}}
  - name: weak-magnet-no-load
    supply: {kind: none}
    faults: {demagnetised: [{magnet: 1, loss: 0.5}]}
