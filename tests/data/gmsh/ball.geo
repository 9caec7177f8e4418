// The unit ball in second-order tetrahedra, with n of them along a quarter of the equator.
DefineConstant[n = 2];
Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0}; Point(4) = {-1, 0, 0}; Point(5) = {0, -1, 0};
Point(6) = {0, 0, 1}; Point(7) = {0, 0, -1};
For i In {0:3}
  Circle(1 + i) = {2 + i, 1, 2 + (i + 1) % 4};
  Circle(5 + i) = {2 + i, 1, 6};
  Circle(9 + i) = {2 + i, 1, 7};
EndFor
For i In {0:3}
  For k In {0:1}
    s = 1 + i + 4 * k;
    Curve Loop(s) = {1 + i, 5 + 4 * k + (i + 1) % 4, -(5 + 4 * k + i)};
    Surface(s) = {s} In Sphere{1};
  EndFor
EndFor
Surface Loop(1) = {1:8};
Volume(1) = {1};
Transfinite Curve{:} = n + 1;
Physical Surface("surface") = {1:8};
Physical Volume(1) = {1};
Mesh.ElementOrder = 2;
