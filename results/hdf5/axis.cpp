// HDF5's specification of dimension scales ties a dataset to its axes by an attribute on each side.
// H5DSattach_scale writes both afresh for every axis of every dataset, and this writes each once.

#include <algorithm>
#include <cstddef>
#include <utility>

#include <hdf5_hl.h>

#include "contractlab/results/hdf5/calls.hpp"

namespace contractlab::detail::h5 {

struct AxisUse {
  hobj_ref_t dataset;
  int dimension;
};

namespace {

hobj_ref_t reference_to(const Object& object) {
  hobj_ref_t reference = {};
  call(H5Rcreate, &reference, object.id(), ".", H5R_OBJECT, hid_t{-1});
  return reference;
}

void write_dimension_list(const Dataset& dataset, std::span<hobj_ref_t> axes) {
  static const hid_t type = call(H5Tvlen_create, H5T_STD_REF_OBJ);
  std::vector<hvl_t> lists;
  for (hobj_ref_t& axis : axes) lists.push_back({1, &axis});
  write_attribute(dataset, DIMENSION_LIST, type, space_of({axes.size()}).id(), lists.data());
}

void write_reference_list(const Dataset& axis, std::span<const AxisUse> uses) {
  static const hid_t type = [] {
    const hid_t made = call(H5Tcreate, H5T_COMPOUND, sizeof(AxisUse));
    call(H5Tinsert, made, "dataset", offsetof(AxisUse, dataset), H5T_STD_REF_OBJ);
    call(H5Tinsert, made, "dimension", offsetof(AxisUse, dimension), H5T_NATIVE_INT);
    return made;
  }();
  write_attribute(axis, REFERENCE_LIST, type, space_of({uses.size()}).id(), uses.data());
}

}  // namespace

struct Axis::State {
  explicit State(Dataset given) : labels(std::move(given)), reference(reference_to(labels)) {}
  State(const State&) = delete;
  ~State() {
    try {
      if (!uses.empty()) write_reference_list(labels, uses);
    } catch (const Error& error) {
      note_failed_close(error.what());
    }
  }

  Dataset labels;
  hobj_ref_t reference;
  std::vector<AxisUse> uses;
};

const Dataset& Axis::labels() const { return state_->labels; }

std::size_t Axis::size() const { return state_->labels.shape().front(); }

Shape shape_of(const std::vector<Axis>& axes) {
  Shape shape(axes.size());
  std::ranges::transform(axes, shape.begin(), &Axis::size);
  return shape;
}

Axis::Axis(const Dataset& labels, const std::string& name)
    : state_(std::make_shared<State>(labels)) {
  call(H5DSset_scale, labels.id(), name.c_str());
}

void Axis::attach(const std::vector<Axis>& axes, const Dataset& dataset) {
  const hobj_ref_t reference = reference_to(dataset);
  std::vector<hobj_ref_t> references;
  for (const Axis& axis : axes) {
    axis.state_->uses.push_back({reference, static_cast<int>(references.size())});
    references.push_back(axis.state_->reference);
  }
  write_dimension_list(dataset, references);
}

}  // namespace contractlab::detail::h5
