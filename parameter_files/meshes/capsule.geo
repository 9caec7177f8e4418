// A capsule along z: a cylinder of radius 1 and length 1.5 between two half spheres.
// Mesh it with: gmsh -3 capsule.geo
SetFactory("OpenCASCADE");

// Half of the outline, turned about the axis.
Point(1) = {0, 0, -1.75};
Point(2) = {0, 0, -0.75};
Point(3) = {1, 0, -0.75};
Point(4) = {1, 0, 0.75};
Point(5) = {0, 0, 0.75};
Point(6) = {0, 0, 1.75};
Circle(1) = {1, 2, 3};
Line(2) = {3, 4};
Circle(3) = {4, 5, 6};
Line(4) = {6, 1};
Curve Loop(1) = {1, 2, 3, 4};
Plane Surface(1) = {1};
Extrude {{0, 0, 1}, {0, 0, 0}, 2 * Pi} { Surface{1}; }
Delete { Surface{1}; }

Physical Volume("plasma") = {1};
Mesh.MeshSizeMin = 0.65;
Mesh.MeshSizeMax = 0.65;
