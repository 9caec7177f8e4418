// A solid torus about the z axis with radii 1 and 0.5. Mesh it with: gmsh -3 torus.geo
SetFactory("OpenCASCADE");
Torus(1) = {0, 0, 0, 1, 0.5};
Physical Volume("plasma") = {1};
Mesh.MeshSizeMin = 0.72;
Mesh.MeshSizeMax = 0.72;
