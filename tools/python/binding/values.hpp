#pragma once

// Python's values as the library's, and back. The Python layer checks and explains; this converts.

#include <memory>
#include <string>
#include <vector>

#include "contractlab/models/limits.hpp"
#include "contractlab/models/settings/setting.hpp"
#include "contractlab/tools/python/binding/calls.hpp"

namespace contractlab::python {

// From dicts, lists, str, bool, int and float.
std::shared_ptr<detail::Setting> to_setting(py::handle value);
// A whole number comes as an int however it was written, since 2 and 2.0 are one study.
py::object from_setting(const detail::Setting& setting);

// Text that may quote a file name or a file, and so need not be UTF-8.
py::str from_message(const std::string& text);

struct PlainBatch {
  std::vector<double> contracts;
  Count buyers = 0;
  bool explore = false;
};

// Reads a tuple of a batch's three fields, without running any Python. Returns false if they are
// not valid, or not of the commonest types.
bool read_batch(py::handle fields, PlainBatch& batch);

// Raises a ValueError if a law with this share of buyers above a price earns most above 1.
void refuse_capped_prices(const py::function& share);

// The `edges` and the pieces of the `cdf` of a `tabulated` distribution, from 0 to `top`. `cdf`
// maps prices to shares, both as the bytes of doubles. A curve that is no CDF raises a ValueError.
py::tuple tabulate(const py::function& cdf, double top);

}  // namespace contractlab::python
