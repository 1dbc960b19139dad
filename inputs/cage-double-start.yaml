# A double cage with end rings starts on line against a steady load. The brass outer cage carries the start.
# The stator is that of the three-phase motor of Roubache, Boughrara and Ibtouen (2016).
format: 1
title: Start of a double-cage motor
machine:
  length_mm: 200
  stator:
    radius_mm: 61
    slots:
      count: 36
      sections:
        - {width_deg: 5, depth_mm: 22, holds: winding}
    winding:
      phases: [A, B, C]
      poles: 4
      layers: single
      turns: 15
      resistance_ohm: 0.29
      stars: [[A, B, C]]
  rotor:
    radius_mm: 60
    slots:
      count: 28
      sections:
        - {width_deg: 1.5, depth_mm: 1}
        - {width_deg: 5, depth_mm: 4, holds: bar}
        - {width_deg: 1.5, depth_mm: 3}
        - {width_deg: 6, depth_mm: 12, holds: bar}
    cage:
      conductivity_MS_m: [15, 35]
      end_rings: {segment_resistance_ohm: 1.0e-6, segment_inductance_H: 4.0e-9}
supply: {kind: voltage, rms_V: 123.7, frequency_Hz: 50, from_rest: true}
speed_rpm: 0
motion: {inertia_kg_m2: 0.04, load_torque_Nm: 10}
accuracy: draft
time_s: {from: 0, to: 0.25, count: 500}
