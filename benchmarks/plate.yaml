format: 1
id: benchmark
title: The SDLS106 H plate, twenty lowest modes; with a rise, a cylindrical panel
parameters: {nx: 40, ny: 30, rise: 0}
materials:
  steel: {young: 2.1e11, poisson: 0.3, density: 7800}
meshes:
  plate:
    rectangle: {size: [2, 1.5], divisions: [nx, ny], cells: QUAD4}
    map: {Z: rise * x * (2 - x)}
models:
  plate:
    shells: [{cells: all, element: DKT, thickness: 0.01}]
    constraints: [{nodes: boundary, fix: [DX, DY, DZ]}]
steps:
  modes: {type: modal, count: 20}
checks:
  - title: Mass
    kind: analytical
    rows: [{quantity: mass, reference: 234 * (1 + 2/3*rise^2), tolerance: 0.1%}]
