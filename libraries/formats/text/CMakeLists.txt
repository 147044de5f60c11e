zmelt_library(text ZLIB::ZLIB)
