# A synchronous reluctance machine: a salient rotor, and no magnets.
# With no EMF to lead, the currents align on the inductance, and angle_deg 0 gives the most torque.
format: 1
title: Reluctance machine, 24 slots, 4 poles
machine:
  length_mm: 80
  stator:
    radius_mm: 45
    back_radius_mm: 78
    slots:
      count: 24
      sections:
        - {width_deg: 3, depth_mm: 1}
        - {width_deg: 7.5, depth_mm: 16, holds: winding}
    winding: {turns: 15, phases: [A, B, C], poles: 4, layers: stacked, pitch: 5, resistance_ohm: 0.8}
  rotor:
    radius_mm: 44.4
    slots:
      count: 4
      sections:
        - {width_deg: 52, depth_mm: 12}
positions_deg: {from: 0, to: 180, count: 120}   # one electrical period
speed_rpm: 1500
outputs:
  gap: {points: 360, orders: 40}
  inductance: true
  map: true
scenarios:
  - name: static torque
    supply: {kind: fixed, currents_A: {A: 7, B: -3.5, C: -3.5}}
  - name: running
    supply: {kind: current, rms_A: 5, angle_deg: 0}
  - name: running, skewed by a slot
    machine: {rotor: {skew: {angle_deg: 15, steps: 3}}}
    supply: {kind: current, rms_A: 5, angle_deg: 0}
