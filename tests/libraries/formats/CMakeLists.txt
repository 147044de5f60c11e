find_package(Iconv REQUIRED)
zmelt_test(formats zmelt_order zmelt_potential_files zmelt_traces Iconv::Iconv)
