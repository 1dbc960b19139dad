# A coreless radial-flux generator of Skarmoutsos (2023) runs up from 5 to 40 rpm into 150 ohm.
# Its search coil's voltage over speed (search/swing_Vs) measures a magnet's loss at any speed.
# The thesis gives the coils, turns, poles, load and speeds. Every dimension is ours.
format: 1
title: Coreless radial-flux generator, 24 coils, 32 poles, run-up with a weak magnet
machine:
  arrangement: two-rotors
  length_mm: 150
  clearance_mm: 3
  stator:
    coils: {count: 24, inner_radius_mm: 290, outer_radius_mm: 304, side_mm: 26}
    winding: {turns: 205, phases: [A, B, C], resistance_ohm: 12, stars: [[A, B, C]]}
  rotor:
    magnets: {count: 32, width_deg: 9, thickness_mm: 12, remanence_T: 1.25, permeability: 1.05}
  search_coils:
    - {name: stator, span_deg: 45}   # three coils and four poles
speed_rpm: 5
motion: {ramp: {to_rpm: 40, duration_s: 10}}
time_s: {from: 0, to: 10, count: 5000}
supply: {kind: load, resistance_ohm: 150}
outputs: {orders: true}
faults: {demagnetised: [{magnet: 1, disc: 2, loss: 0}]}
sweep:
  faults.demagnetised.1.loss: [0, 0.25, 0.5, 1]
