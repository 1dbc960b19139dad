# Ferrite spoke magnets on a non-magnetic hub, and a tooth-coil winding generated from the pole count.
format: 1
title: Spoke-magnet rotor, 12 slots, 10 poles
machine:
  length_mm: 40
  stator:
    radius_mm: 35
    back_radius_mm: 57
    slots:
      count: 12
      sections:
        - {width_deg: 4, depth_mm: 1.5}
        - {width_deg: 16, depth_mm: 15, holds: winding}
    winding: {turns: 25, phases: [A, B, C], poles: 10, layers: side-by-side, pitch: 1, resistance_ohm: 0.2}
  rotor:
    radius_mm: 34.4
    magnets: {mounting: spoke, count: 10, width_deg: 12, thickness_mm: 18,
              remanence_T: 0.4, permeability: 1.1, magnetisation: tangential}
positions_deg: {from: 0, to: 72, count: 144}   # one electrical period
speed_rpm: 3000
outputs:
  gap: {points: 360, orders: 40}
  inductance: true
  map: true
scenarios:
  - name: no load
  - name: armature only
    machine: {rotor: {magnets: {remanence_T: 0}}}
    supply: &held {kind: fixed, currents_A: {A: 8, B: -4, C: -4}}
  - name: static torque
    supply: *held
  - name: running
    supply: {kind: current, rms_A: 5.66, angle_deg: 0}
