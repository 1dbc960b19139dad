# The fault-tolerant flux-switching machine of Fang et al. (2022): four phases on E-shaped cores, with the
# magnets in the stator. Remanence, turns and current are the paper's values for sectors (1.2 T, 63, 12.9 A).
# Ours: the magnets' and slots' arcs, the slots' depths, which coil belongs to which phase, and 12.9 A as a peak.
# Ideal iron carries far more flux here than steel could, so the run warns: see docs/validation.md.
format: 1
title: Flux-switching machine, 8 magnets, 15 rotor teeth, four phases
machine:
  length_mm: 60
  stator:
    radius_mm: 46.2
    back_radius_mm: 77
    slots:
      centres_deg: [-15.005, 15.005, 29.995, 60.005, 74.995, 105.005, 119.995, 150.005,
                    164.995, 195.005, 209.995, 240.005, 254.995, 285.005, 299.995, 330.005]
      sections:
        - {width_deg: 8.83, depth_mm: 21.4, holds: winding}
    magnets: {mounting: spoke, count: 8, width_deg: 7.06, thickness_mm: 30.8,
              remanence_T: 1.2, permeability: 1.05, magnetisation: tangential}
    winding:
      turns: 63
      phases: [A, B, C, D]
      layout: [[A, -A, B, -B, C, -C, D, -D, -A, A, -B, B, -C, C, -D, D]]
  rotor:
    radius_mm: 45.8
    slots:
      count: 15
      sections:
        - {width_deg: 17.3, depth_mm: 9}
positions_deg: {from: 0, to: 24, count: 48}   # one electrical period: a rotor tooth's pitch
speed_rpm: 480                                # its rated 1.2 kW at 24 N m
outputs:
  gap: {points: 720, orders: 60}
  inductance: true
  map: true
scenarios:
  - name: no load
  - name: armature only
    machine: {stator: {magnets: {remanence_T: 0}}}
    supply: &held {kind: fixed, currents_A: {A: 12.9, B: 0, C: 0, D: 0}}
  - name: static torque
    supply: *held
  - name: running
    supply: &running {kind: current, rms_A: 9.12, angle_deg: 0}
  - name: running, A open
    supply: *running
    faults: {open_phases: [A]}
