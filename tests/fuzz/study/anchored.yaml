#set scenarios.2.speed_rpm=30
#set faults.static_eccentricity.direction_deg=90
format: 1
machine:
  length_mm: 100
  stator:
    radius_mm: 51
    slots: {count: 6, sections: [{width_deg: 15, depth_mm: 12, holds: winding}]}
    winding: {turns: 20, phases: [A, B, C], pitch: 3, layout: [[A+, C-, B+, A-, C+, B-]]}
  rotor: {radius_mm: 50, magnets: {count: 2, width_deg: 72, thickness_mm: 8, remanence_T: 1}}
scenarios:
  - &first {name: a, supply: &fed {kind: current, rms_A: 1}}
  - {<<: *first, name: b, faults: {demagnetised: [&weak {magnet: 1, loss: 0.5}, *weak]}}
  - {supply: *fed, faults: {static_eccentricity: {offset_mm: 0.1}}}
sweep:
  faults.demagnetised.1.loss: [0.1]
