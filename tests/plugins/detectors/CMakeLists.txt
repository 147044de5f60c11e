zmelt_test(detectors zmelt_order)
