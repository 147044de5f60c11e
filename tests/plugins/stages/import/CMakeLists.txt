zmelt_test(import zmelt_traces)
zmelt_test_plugin(recorder recorder.cpp)
