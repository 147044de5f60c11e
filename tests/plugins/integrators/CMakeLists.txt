zmelt_test(integrators zmelt_engine)
