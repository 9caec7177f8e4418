// A quarter of a cylinder, whose cuts are periodic by rotation.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 1, 1, Pi / 2};
MeshSize{:} = 2;
Periodic Surface{5} = {4} Rotate{{0, 0, 1}, {0, 0, 0}, Pi / 2};
Physical Volume(1) = {1};
