zmelt_test(traces zmelt_traces)
zmelt_test_plugin(recorder recorder.cpp)
