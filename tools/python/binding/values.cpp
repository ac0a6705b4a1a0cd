#include "contractlab/tools/python/binding/values.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <span>
#include <stdexcept>
#include <string_view>

#include <pybind11/stl.h>

#include "contractlab/algorithms/shop.hpp"
#include "contractlab/models/distributions/cdf_table.hpp"
#include "contractlab/models/distributions/curves.hpp"
#include "contractlab/tools/python/binding/calls.hpp"

namespace contractlab::python {
namespace {

using detail::Setting;
using Type = Setting::Type;

bool is_whole(double number) { return number == std::floor(number) && std::abs(number) <= 0x1p53; }

bool read_array(PyObject* array, std::vector<double>& numbers) {
  Py_buffer view;
  if (PyObject_GetBuffer(array, &view, PyBUF_ND | PyBUF_FORMAT) != 0) {
    PyErr_Clear();
    return false;
  }
  const bool fits = view.ndim == 1 && std::string_view(view.format) == "d";
  if (fits) {
    const auto* first = static_cast<const double*>(view.buf);
    numbers.assign(first, first + *view.shape);
  }
  PyBuffer_Release(&view);
  return fits;
}

bool read_numbers(PyObject* given, std::vector<double>& numbers) {
  if (!PyList_Check(given) && !PyTuple_Check(given)) return read_array(given, numbers);
  numbers.clear();
  for (PyObject* item : std::span(PySequence_Fast_ITEMS(given), PySequence_Fast_GET_SIZE(given))) {
    if (!PyFloat_Check(item)) return false;
    numbers.push_back(PyFloat_AS_DOUBLE(item));
  }
  return true;
}

// Below 1 if it cannot be read.
Count read_count(PyObject* given) {
  if (PyFloat_Check(given)) {
    const double number = PyFloat_AS_DOUBLE(given);
    return is_whole(number) ? static_cast<Count>(number) : 0;
  }
  if (PyBool_Check(given)) return 0;
  const Count count = PyLong_AsLongLong(given);  // NumPy's integers too
  if (count == -1) PyErr_Clear();
  return count;
}

}  // namespace

std::shared_ptr<Setting> to_setting(py::handle value) {
  auto setting = std::make_shared<Setting>();
  if (py::isinstance<py::dict>(value)) {
    for (const auto& [key, item] : value.cast<py::dict>()) {
      setting->keys.emplace(key.cast<std::string>(), to_setting(item));
    }
  } else if (py::isinstance<py::list>(value)) {
    setting->type = Type::kList;
    for (const py::handle item : value) setting->items.push_back(to_setting(item));
  } else if (py::isinstance<py::memoryview>(value)) {  // of a contiguous matrix of doubles
    const py::buffer_info matrix = value.cast<py::buffer>().request();
    const auto* first = static_cast<const double*>(matrix.ptr);
    setting->type = Type::kList;
    setting->numbers.assign(first, first + matrix.size);
    setting->columns = matrix.shape.at(1);
  } else if (py::isinstance<py::str>(value)) {
    setting->type = Type::kText;
    setting->text = value.cast<std::string>();
  } else {
    setting->type = py::isinstance<py::bool_>(value) ? Type::kBoolean : Type::kNumber;
    setting->number = value.cast<double>();
    if (PyLong_CheckExact(value.ptr())) setting->integer = value.cast<Count>();
  }
  return setting;
}

py::object from_setting(const Setting& setting) {
  if (setting.type == Type::kBoolean) return py::bool_(setting.number != 0);
  if (setting.type == Type::kText) return py::str(setting.text);
  if (setting.type == Type::kNumber) {
    if (is_whole(setting.number)) return py::int_(static_cast<Count>(setting.number));
    return py::float_(setting.number);
  }
  if (setting.type == Type::kList) {
    py::list items;
    for (const auto& item : setting.items) items.append(from_setting(*item));
    return items;
  }
  py::dict table;
  for (const auto& [key, item] : setting.keys) table[py::str(key)] = from_setting(*item);
  return table;
}

py::str from_message(const std::string& text) {
  return py::reinterpret_steal<py::str>(
      PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "backslashreplace"));
}

bool read_batch(py::handle fields, PlainBatch& batch) {
  PyObject* explore = PyTuple_GET_ITEM(fields.ptr(), 2);
  batch.explore = explore == Py_True;
  batch.buyers = read_count(PyTuple_GET_ITEM(fields.ptr(), 1));
  return PyBool_Check(explore) && batch.buyers >= 1 &&
         read_numbers(PyTuple_GET_ITEM(fields.ptr(), 0), batch.contracts) &&
         detail::can_make_menu(batch.contracts);
}

void refuse_capped_prices(const py::function& share) {
  const auto better = detail::better_price_above_one(
      [&](double price) { return call(share, py::float_(price)).cast<double>(); });
  if (better) throw std::domain_error(detail::capped_price_refusal(*better));
}

py::tuple tabulate(const py::function& cdf, double top) {
  constexpr double kTolerance = 2e-10;  // many laws are computed to no more digits
  const auto read = [&](std::span<detail::AtNodes> pieces) {
    const py::bytearray prices(reinterpret_cast<const char*>(pieces.data()), pieces.size_bytes());
    const auto shares = call(cdf, prices).cast<std::string>();
    std::memcpy(pieces.data(), shares.data(), std::min(shares.size(), pieces.size_bytes()));
  };
  const detail::CdfTable table = detail::tabulate_cdf({read, false, kTolerance}, top);
  return py::make_tuple(table.edges, table.pieces);
}

}  // namespace contractlab::python
