"""The static bound in three dimensions, on tetrahedra. It shares the plane one's ground, cones and solve."""
