# Air-cored coils inside one outer rotor: a ring holds the winding, and air lies behind it. The dimensions are ours.
format: 1
title: Coreless radial-flux generator with one rotor, 9 coils, 12 poles
machine:
  length_mm: 60
  stator:
    radius_mm: 78
    rings: [{holds: winding, thickness_mm: 8, count: 9, width_deg: 24}]
    behind: air
    winding: {turns: 120, phases: [A, B, C], layers: side-by-side, resistance_ohm: 1.5, stars: [[A, B, C]]}
  rotor:
    radius_mm: 80
    magnets: {mounting: surface, count: 12, width_deg: 24, thickness_mm: 8, remanence_T: 1.25, permeability: 1.05}
  search_coils:
    - {name: stator, span_deg: 120, turns: 10}
speed_rpm: 500
supply: {kind: load, resistance_ohm: 30}
outputs: {orders: true}
scenarios:
  - name: healthy
  - name: weak-magnet
    faults: {demagnetised: [{magnet: 1, loss: 0.5}]}
  - name: dynamic-eccentricity
    faults: {dynamic_eccentricity: {offset_mm: 1}}
