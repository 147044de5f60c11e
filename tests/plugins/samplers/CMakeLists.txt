zmelt_test(samplers zmelt_mcmc zmelt_random)
