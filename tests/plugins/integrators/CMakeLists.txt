zmelt_test(integrators zmelt_atoms)
