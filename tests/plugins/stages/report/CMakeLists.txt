zmelt_test(report zmelt_random zmelt_special)
zmelt_test_plugin(gallery gallery.cpp fmt::fmt)
add_dependencies(test_report test_plugin_gallery)
