#include "contractlab/tools/python/binding/errors.hpp"

#include <system_error>

#include "contractlab/engine/parallel/runner.hpp"
#include "contractlab/models/settings/failure_text.hpp"
#include "contractlab/tools/python/binding/python_policy.hpp"
#include "contractlab/tools/python/binding/values.hpp"

namespace contractlab::python {
namespace {

template <typename... Arguments>
[[noreturn]] void raise(const char* module, const char* type, Arguments... arguments) {
  const py::object error = py::module_::import(module).attr(type)(arguments...);
  PyErr_SetObject(py::type::handle_of(error).ptr(), error.ptr());
  throw py::error_already_set();
}

}  // namespace

void raise_in_python(const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const InputError& error) {
    raise("contractlab", "InputError", from_message(error.what()));
  } catch (const std::system_error& error) {
    raise("builtins", "OSError", error.code().value(), from_message(error.what()));
  } catch (const PolicyError& error) {
    raise("contractlab._errors", "PolicyFailed", "", error.position());
  } catch (const std::bad_alloc& error) {
    raise("builtins", "MemoryError", detail::failure_text(error));
  } catch (const detail::TrajectoryError& error) {
    try {
      std::rethrow_if_nested(error);
    } catch (const PolicyError& cause) {
      raise("contractlab._errors", "PolicyFailed", from_message(error.what()), cause.position());
    } catch (const std::bad_alloc&) {
      raise("builtins", "MemoryError", from_message(error.what()));
    } catch (...) {  // `error` has its words, and the place too
    }
    throw;
  }
}

}  // namespace contractlab::python
