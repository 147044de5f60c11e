zmelt_test(framework)
