// Gmsh wrote the files beside this one: gmsh -2 plate.geo -format msh41 -o plate41.msh, and so on.
// The left surface is in two physical groups. The left has quadrangles, and the right triangles.
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
Point(4) = {2, 1.5, 0}; Point(5) = {1, 1.5, 0}; Point(6) = {0, 1.5, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5};
Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
Transfinite Curve{1:7} = 5; Transfinite Surface{1, 2}; Recombine Surface{1};
Physical Point("origin", 1) = {1};
Physical Curve("outer edge", 1) = {1:6};
Physical Surface("plate", 1) = {1, 2};
Physical Surface("left", 2) = {1};
Physical Surface(7) = {2};
