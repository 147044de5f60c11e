zmelt_test(cli)
