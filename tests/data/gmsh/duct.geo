// The duct [0, 2] x [0, 1] x [0, 1] in 3 x 2 x 2 hexahedra, periodic in x.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 2, 1, 1};
Transfinite Curve{:} = 3;
Transfinite Curve{9:12} = 4;
Transfinite Surface{:};
Recombine Surface{:};
Transfinite Volume{1};
Periodic Surface{2} = {1} Translate{2, 0, 0};
Physical Surface("sides") = {3, 4};
Physical Surface("floor") = {5};
Physical Surface("lid") = {6};
// Format 2.2 keeps the link only if both surfaces are in a group.
Physical Surface("ends") = {1, 2};
Physical Volume("plasma") = {1};
