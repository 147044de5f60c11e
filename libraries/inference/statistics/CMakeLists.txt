zmelt_library(statistics zmelt_line_fit zmelt_optimise zmelt_quantiles zmelt_special
  Boost::headers)
