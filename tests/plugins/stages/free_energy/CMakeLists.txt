zmelt_test(free_energy zmelt_random zmelt_switching zmelt_protocols Boost::headers)
