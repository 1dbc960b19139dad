# Faults that begin at 20 ms: on a generator, on a free rotor, under an inverter, and with a remedy that follows.
format: 1
title: Faults in time
machine:
  length_mm: 100
  stator:
    radius_mm: 51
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
      stars: [[A, B, C]]
  rotor:
    radius_mm: 50
    magnets: {mounting: surface, count: 4, width_deg: 72, thickness_mm: 8,
              remanence_T: 1.0, permeability: 1.0, magnetisation: radial}
time_s: {from: 0, to: 0.08, count: 1601}
speed_rpm: 1500
faults: {start_s: 0.02}
scenarios:
  - name: sudden short circuit
    supply: {kind: load, resistance_ohm: 2}
    faults: {terminal_shorts: [{phases: [A, B, C]}]}
  - name: motor loses a phase
    supply: {kind: voltage, rms_V: 45, angle_deg: 10}
    motion: {inertia_kg_m2: 0.01, load_torque_Nm: 15}
    faults: {open_phases: [A]}
  - name: shorted turns under PWM
    supply: {kind: inverter, rms_A: 20, link_V: 150, carrier_Hz: 4000}
    faults: {shorted_turns: [{slot: 1, turns: 2, resistance_ohm: 0.05}]}
  - name: remedy after 30 ms
    machine: {stator: {winding: {stars: []}}}
    supply: {kind: current, rms_A: 20, remedy: ripple-free, remedy_start_s: 0.05}
    faults: {open_phases: [A]}
