# Peak response to an earthquake given as a response spectrum. Units are any consistent set.
format: 1
id: spectrum
title: One mass on a spring, on the plateau of a spectrum

parameters: {k: 4e5, m: 1000, plateau: 5.0}

meshes:
  frame:
    nodes: {ground: [0, 0, 0], roof: [0, 0, 3]}

models:
  frame:
    springs:
      - {between: [ground, roof], stiffness: {DX: k}}
    masses:
      - {nodes: roof, mass: m}
    constraints:
      - {nodes: ground, fix: all}
      - {nodes: roof, fix: [DY, DZ]}

steps:
  modes: {type: modal, count: 1}
  quake:
    type: spectrum
    combine: CQC  # or SRSS, ABS, DPC, DSC
    damping: 5%
    excitations:
      - direction: DX
        spectrum:
          abscissa: frequency  # or period; for a CSV file, write `file: floor.csv` in place of the table
          table: [[0.5, 1.0], [2, plateau], [8, plateau], [33, 2.0]]

checks:
  - title: Peaks of a single oscillator
    kind: analytical
    step: quake  # a key set on the table is the default for its rows
    component: DX
    tolerance: 0.01%
    rows:
      - {quantity: displacement, node: roof, reference: plateau * m/k}
      - {quantity: acceleration, node: roof, reference: plateau}
      - {quantity: reaction, node: ground, reference: plateau * m}
