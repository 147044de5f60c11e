cmake_minimum_required(VERSION 3.16)
project(tersoff CXX)
find_package(zmelt REQUIRED)
zmelt_add_plugin(tersoff tersoff.cpp)
