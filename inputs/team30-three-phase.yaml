# TEAM Workshop problem 30 (Davey): a solid steel rotor in an aluminium sleeve, with the winding in air. Three phases.
format: 1
title: TEAM problem 30, three-phase
machine:
  length_mm: 1000
  stator:
    radius_mm: 32
    rings:
      - {thickness_mm: 20, holds: winding, count: 6, width_deg: 45}
      - {thickness_mm: 5, permeability: 30}
    behind: air
    winding:
      phases: [A, B, C]
      poles: 2
      turns: 1
      layout: [[A, -C, B, -A, C, -B]]
  rotor:
    radius_mm: 30
    rings:
      - {thickness_mm: 10, conductivity_MS_m: 37.2}
      - {thickness_mm: 20, permeability: 30, conductivity_MS_m: 1.6}
supply: {kind: current, rms_A: 2045.1768, frequency_Hz: 60}  # 3.1 A/mm^2
scenarios:
  - {name: 0 rad/s, speed_rpm: 0.0000}
  - {name: 200 rad/s, speed_rpm: 1909.8593}
  - {name: 400 rad/s, speed_rpm: 3819.7186}
  - {name: 600 rad/s, speed_rpm: 5729.5780}
  - {name: 800 rad/s, speed_rpm: 7639.4373}
  - {name: 1000 rad/s, speed_rpm: 9549.2966}
  - {name: 1200 rad/s, speed_rpm: 11459.1559}
