// The unit cube, periodic in x and y: two layers of prisms on the floor, and tetrahedra above.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0.25, 1, 1, 0.75};
Periodic Surface{2} = {1} Translate{1, 0, 0};
Periodic Surface{4} = {3} Translate{0, 1, 0};
made[] = Extrude{0, 0, -0.25}{Surface{5}; Layers{2}; Recombine;};
MeshSize{:} = 2;
e = 1e-3;
Periodic Surface{Surface In BoundingBox{1 - e, -e, -e, 1 + e, 1 + e, 0.25 + e}} =
  {Surface In BoundingBox{-e, -e, -e, e, 1 + e, 0.25 + e}} Translate{1, 0, 0};
Periodic Surface{Surface In BoundingBox{-e, 1 - e, -e, 1 + e, 1 + e, 0.25 + e}} =
  {Surface In BoundingBox{-e, -e, -e, 1 + e, e, 0.25 + e}} Translate{0, 1, 0};
Physical Surface("floor") = {made[0]};
Physical Surface("lid") = {6};
Physical Volume(1) = {1, made[1]};
