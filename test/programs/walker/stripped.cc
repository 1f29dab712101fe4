// A library with no symbols but those that it exports, for utilities.cc.
#include <exception>
#include <functional>

namespace {
struct Secret {};
}

std::function<int(int)> stripped_function() { return [](int n) { return n + 1; }; }
std::exception_ptr stripped_error() { return std::make_exception_ptr(Secret{}); }
