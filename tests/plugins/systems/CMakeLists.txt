zmelt_test(systems)
