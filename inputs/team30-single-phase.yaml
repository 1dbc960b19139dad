# TEAM Workshop problem 30 (Davey): a solid steel rotor in an aluminium sleeve, with the winding in air. Single phase.
format: 1
title: TEAM problem 30, single-phase
machine:
  length_mm: 1000
  stator:
    radius_mm: 32
    rings:
      - {thickness_mm: 20, holds: winding, count: 2, width_deg: 45}
      - {thickness_mm: 5, permeability: 30}
    behind: air
    winding:
      phases: [A]
      poles: 2
      turns: 1
      layout: [[A, -A]]
  rotor:
    radius_mm: 30
    rings:
      - {thickness_mm: 10, conductivity_MS_m: 37.2}
      - {thickness_mm: 20, permeability: 30, conductivity_MS_m: 1.6}
supply: {kind: current, rms_A: 2045.1768, frequency_Hz: 60}  # 3.1 A/mm^2
scenarios:
  - {name: 0 rad/s, speed_rpm: 0.0000}
  - {name: 39.79351 rad/s, speed_rpm: 380.0000}
  - {name: 79.58701 rad/s, speed_rpm: 760.0000}
  - {name: 119.3805 rad/s, speed_rpm: 1139.9998}
  - {name: 159.174 rad/s, speed_rpm: 1519.9997}
  - {name: 198.9675 rad/s, speed_rpm: 1899.9997}
  - {name: 238.761 rad/s, speed_rpm: 2279.9996}
  - {name: 278.5546 rad/s, speed_rpm: 2660.0005}
  - {name: 318.3481 rad/s, speed_rpm: 3040.0004}
  - {name: 358.1416 rad/s, speed_rpm: 3420.0004}
