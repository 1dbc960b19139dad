# The inset-magnet machine of Skarmoutsos (2023), with three magnetisations and with weak magnets.
# Ours, since the thesis leaves them out: the length, the turns, the yokes and the steel.
# 9.27 A in 20 conductors is its 1 A/mm2 in a slot.
format: 1
title: Inset-magnet machine, 12 slots, 4 poles
machine:
  length_mm: 100
  stator:
    radius_mm: 51
    back_radius_mm: 90
    steel: {hysteresis: 0.02, exponent: 1.9, eddy: 1.3e-4, excess: 6e-4}
    slots:
      count: 12
      sections:
        - {width_deg: 3, depth_mm: 2}
        - {width_deg: 15, depth_mm: 12, holds: winding}
    winding:
      turns: 20
      phases: [A, B, C]
      layout: [[A, -C, B, -A, C, -B, A, -C, B, -A, C, -B]]
      resistance_ohm: 0.15
  rotor:
    radius_mm: 50
    magnets: {mounting: inset, count: 4, width_deg: 72, thickness_mm: 8,
              remanence_T: 1.0, permeability: 1.0, magnetisation: radial}
positions_deg: {from: 0, to: 360, count: 180}
speed_rpm: 1500
outputs:
  gap: {points: 180, orders: 40}
  map: {positions_deg: [0], points: 360}
scenarios:
  # With open terminals: the magnets' gap field and its harmonics, the EMF and the cogging torque.
  - name: no load, radial
  - name: no load, parallel
    machine: {rotor: {magnets: {magnetisation: parallel}}}
  - name: no load, Halbach
    machine: {rotor: {magnets: {magnetisation: halbach}}}
  - name: armature only
    machine: {rotor: {magnets: {remanence_T: 0}}}
    supply: &held {kind: fixed, currents_A: {A: 9.27, B: -4.635, C: -4.635}}
  - name: static torque
    supply: *held
  - name: running
    supply: &running {kind: current, rms_A: 6.555, angle_deg: 0}
  - name: running, weak magnets
    supply: *running
    faults:
      demagnetised:
        - {magnet: 1, loss: 0.5}
        - {magnet: 2, loss: 0.8, from: 0.6, to: 1.0}
