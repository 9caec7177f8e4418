// A pipe of radius 1 and length 1.5, periodic in z, with 8 curved edges round it. One half is
// prisms and the other hexahedra, in one layer.
Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0}; Point(4) = {-1, 0, 0}; Point(5) = {0, -1, 0};
For i In {0:3}
  Circle(1 + i) = {2 + i, 1, 2 + (i + 1) % 4};
  Line(5 + i) = {1, 2 + i};
EndFor
Transfinite Curve{:} = 3;
For i In {0:3}
  Curve Loop(1 + i) = {5 + i, 1 + i, -(5 + (i + 1) % 4)};
  Plane Surface(1 + i) = {1 + i};
EndFor
Recombine Surface{1, 2};
For i In {0:3}
  made[] = Extrude{0, 0, 1.5}{Surface{1 + i}; Layers{1}; Recombine;};
  Periodic Surface{made[0]} = {1 + i} Translate{0, 0, 1.5};
  side[i] = made[3];
EndFor
Physical Surface("side") = {side[]};
Physical Volume(1) = {Volume{:}};
DefineConstant[order = 2];
Mesh.ElementOrder = order;
