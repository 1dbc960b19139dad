"""The same machine in Gmsh and GetDP."""
