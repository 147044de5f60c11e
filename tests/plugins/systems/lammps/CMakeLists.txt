zmelt_test(lammps)
