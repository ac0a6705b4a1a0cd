#include "contractlab/results/hdf5/hdf5.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <type_traits>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <hdf5.h>

#include "contractlab/results/hdf5/calls.hpp"

namespace contractlab::detail::h5 {
namespace {

static_assert(std::is_same_v<hid_t, std::int64_t>);

// No result comes near this, so a damaged size is caught before it is allocated.
constexpr std::size_t kMostValuesRead = std::size_t{1} << 28U;

// A result may have a million objects, so what they have in common is made once, and never closed.
template <typename T>
hid_t type_of() {
  start_library();
  if constexpr (std::is_same_v<T, double>) return H5T_NATIVE_DOUBLE;
  if constexpr (std::is_same_v<T, std::int64_t>) return H5T_NATIVE_INT64;
  if constexpr (std::is_same_v<T, std::uint64_t>) return H5T_NATIVE_UINT64;
  if constexpr (std::is_same_v<T, char>) return H5T_NATIVE_UCHAR;
  static const hid_t text = [] {  // h5py gives str only for variable-length UTF-8
    const hid_t made = call(H5Tcopy, H5T_C_S1);
    call(H5Tset_size, made, H5T_VARIABLE);
    call(H5Tset_cset, made, H5T_CSET_UTF8);
    return made;
  }();
  return text;
}

// To convert text, HDF5 would clear two buffers of a megabyte for each read and each write.
template <typename T>
hid_t transfer_of() {
  if constexpr (!std::is_same_v<T, std::string>) return H5P_DEFAULT;
  static const hid_t small = [] {
    const hid_t made = call(H5Pcreate, H5P_DATASET_XFER);
    call(H5Pset_buffer, made, 4096, nullptr, nullptr);
    return made;
  }();
  return small;
}

// Hands `write` the values as HDF5 wants them in memory.
template <typename T, typename Write>
void with_buffer(std::span<const T> values, Write write) {
  if constexpr (std::is_same_v<T, std::string>) {
    std::vector<const char*> pointers(values.size());
    std::ranges::transform(values, pointers.begin(), &std::string::c_str);
    write(pointers.data());
  } else {
    write(values.data());
  }
}

template <typename T, typename Read>
std::vector<T> from_buffer(std::size_t size, Read read) {
  if (size > kMostValuesRead) throw Error("an array is implausibly large");
  std::vector<std::conditional_t<std::is_same_v<T, std::string>, char*, T>> raw(size);
  if (size > 0) read(raw.data());
  if constexpr (std::is_same_v<T, std::string>) {
    std::vector<std::string> texts;
    for (char* text : raw) {
      texts.emplace_back(text != nullptr ? text : "");
      H5free_memory(text);
    }
    return texts;
  } else {
    return raw;
  }
}

Object new_space(const Shape& shape) {
  const Extent extent(shape.begin(), shape.end());
  return own(H5Screate_simple, static_cast<int>(extent.size()), extent.data(), nullptr);
}

// Hands `transfer` the spaces of a region, in memory and in the file.
template <typename Transfer>
void with_region(const Dataset& dataset, const Shape& start, const Shape& count,
                 Transfer transfer) {
  if (start.size() != dataset.shape().size()) throw Error("an array has the wrong number of axes");
  if (count == dataset.shape() && start == Shape(start.size(), 0)) {
    return transfer(H5S_ALL, H5S_ALL);
  }
  const Object space = new_space(dataset.shape());
  call(H5Sselect_hyperslab, space.id(), H5S_SELECT_SET, Extent(start.begin(), start.end()).data(),
       nullptr, Extent(count.begin(), count.end()).data(), nullptr);
  transfer(new_space(count).id(), space.id());
}

// Small data go into the dataset's header, which spares them a buffer and a write of their own.
hid_t dataset_properties(std::size_t values) {
  constexpr std::size_t kMostValuesInHeader = 2048;
  start_library();
  static const hid_t contiguous = untimed(H5P_DATASET_CREATE);
  static const hid_t compact = [] {
    const hid_t made = untimed(H5P_DATASET_CREATE);
    call(H5Pset_layout, made, H5D_COMPACT);
    return made;
  }();
  return values > 0 && values <= kMostValuesInHeader ? compact : contiguous;
}

// A series' few dozen links and attributes are quicker in its header than in a tree of their own.
hid_t group_properties() {
  constexpr unsigned kMostInHeader = 64;
  start_library();
  static const hid_t properties = [] {
    const hid_t made = untimed(H5P_GROUP_CREATE);
    call(H5Pset_link_creation_order, made, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED);
    call(H5Pset_link_phase_change, made, kMostInHeader, kMostInHeader / 2);
    call(H5Pset_est_link_info, made, 40, 40);  // room for the attributes too
    call(H5Pset_attr_phase_change, made, kMostInHeader, kMostInHeader / 2);
    return made;
  }();
  return properties;
}

template <typename T>
void write_attribute(const Object& owner, const std::string& name, hid_t space,
                     std::span<const T> values) {
  with_buffer(values, [&](const void* data) {
    write_attribute(owner, name.c_str(), type_of<T>(), space, data);
  });
}

template <typename T>
std::string bytes_of(const std::vector<T>& values) {
  if constexpr (std::is_same_v<T, std::string>) {
    return fmt::format("{}", fmt::join(values, std::string(1, '\0')));
  } else {
    return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
  }
}

Dataset create_dataset(const Group& group, const std::string& name, hid_t type,
                       const Shape& shape) {
  return Dataset(call(H5Dcreate2, group.id(), name.c_str(), type, space_of(shape).id(), H5P_DEFAULT,
                      dataset_properties(product(shape)), H5P_DEFAULT),
                 shape);
}

template <typename T>
Dataset create_labels(const Group& group, const std::string& name, const std::vector<T>& labels) {
  Dataset made = create_dataset(group, name, type_of<T>(), {labels.size()});
  made.write<T>(labels);
  return made;
}

}  // namespace

void start_library() {
  static const bool started = [] {
    H5dont_atexit();  // its handler crashes on a file that could not be closed
    return H5open() >= 0;
  }();
  thread_local const bool is_silenced = started && H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr) >= 0;
  if (!is_silenced) throw Error("HDF5 did not start");
}

std::string last_error() {
  std::string text = "HDF5 failed";
  const auto keep = [](unsigned depth, const H5E_error2_t* error, void* kept) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(kept) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep, &text);
  constexpr std::string_view kQuote = "error message = '";
  const std::size_t quoted = text.find(kQuote);
  if (quoted == std::string::npos) return text.substr(0, text.find('\n'));
  text.erase(0, quoted + kQuote.size());
  return text.substr(0, text.find('\''));
}

hid_t untimed(hid_t property_class) {
  const hid_t properties = call(H5Pcreate, property_class);
  call(H5Pset_obj_track_times, properties, false);
  return properties;
}

Object space_of(const Shape& shape) {
  static auto& known = *new std::map<Shape, Object>;
  if (known.size() > 1000) known.clear();
  const auto found = known.find(shape);
  return (found != known.end() ? found : known.emplace(shape, new_space(shape)).first)->second;
}

void write_attribute(const Object& owner, const char* name, hid_t type, hid_t space,
                     const void* data) {
  const Object attribute = own(H5Acreate2, owner.id(), name, type, space, H5P_DEFAULT, H5P_DEFAULT);
  call(H5Awrite, attribute.id(), type, data);
}

std::size_t product(std::span<const std::size_t> shape) {
  return std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies());
}

std::string library_version() {
  return fmt::format("{}.{}.{}", H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE);
}

Object::Object(std::int64_t id) : Object(id, H5Idec_ref) {}

Object::Object(std::int64_t id, int (*close)(std::int64_t))
    : id_(id), closer_(nullptr, [id, close](void* /*nothing*/) {
        start_library();  // on this thread
        if (close(id) < 0) note_failed_close(last_error());
      }) {}

bool Object::has_attribute(const std::string& name) const {
  return call(H5Aexists, id(), name.c_str()) > 0;
}

template <typename T>
void Object::set(const std::string& name, const T& value) const {
  write_attribute<T>(*this, name, space_of({}).id(), {&value, 1});
}

template <typename T>
void Object::set_list(const std::string& name, const std::vector<T>& values) const {
  write_attribute<T>(*this, name, space_of({values.size()}).id(), values);
}

template <typename T>
std::vector<T> Object::get_list(const std::string& name) const {
  const Object attribute = own(H5Aopen, id(), name.c_str(), H5P_DEFAULT);
  const auto size = call(H5Sget_simple_extent_npoints, own(H5Aget_space, attribute.id()).id());
  return from_buffer<T>(size,
                        [&](void* data) { call(H5Aread, attribute.id(), type_of<T>(), data); });
}

template <typename T>
T Object::get(const std::string& name) const {
  const std::vector<T> values = get_list<T>(name);
  if (values.size() != 1) throw Error(fmt::format("the attribute '{}' is not one value", name));
  return values.front();
}

// Only H5Dclose forgets a dataset that it failed to write, whose memory is gone by then.
Dataset::Dataset(std::int64_t id, Shape shape) : Object(id, H5Dclose), shape_(std::move(shape)) {}

const Shape& Dataset::shape() const {
  if (!shape_.empty()) return shape_;
  const Object space = own(H5Dget_space, id());
  Extent extent(call(H5Sget_simple_extent_ndims, space.id()));
  call(H5Sget_simple_extent_dims, space.id(), extent.data(), nullptr);
  shape_.assign(extent.begin(), extent.end());
  return shape_;
}

template <typename T>
void Dataset::write(std::span<const T> values, const Shape& start) const {
  Shape count = shape();
  std::fill_n(count.begin(), start.size(), 1);
  count[start.size() - 1] = values.size() / product(count);
  Shape corner = start;
  corner.resize(count.size(), 0);
  with_buffer(values, [&](const void* data) {
    with_region(*this, corner, count, [&](hid_t in_memory, hid_t in_file) {
      call(H5Dwrite, id(), type_of<T>(), in_memory, in_file, transfer_of<T>(), data);
    });
  });
}

template <typename T>
std::vector<T> Dataset::read(const Shape& start, const Shape& count) const {
  return from_buffer<T>(product(count), [&](void* data) {
    with_region(*this, start, count, [&](hid_t in_memory, hid_t in_file) {
      call(H5Dread, id(), type_of<T>(), in_memory, in_file, transfer_of<T>(), data);
    });
  });
}

void Dataset::append(const std::string& bytes) const {
  const std::size_t end = shape().front();
  const hsize_t longer = end + bytes.size();
  call(H5Dset_extent, id(), &longer);
  shape_ = {longer};
  write<char>(bytes, {end});
  constexpr std::size_t kBytesAtOnce = std::size_t{1} << 20U;
  if (longer / kBytesAtOnce > end / kBytesAtOnce) start_saving_file_of(*this);
}

Group Group::sharing() const {
  Group sharing = *this;
  sharing.shared_ = std::make_shared<decltype(shared_)::element_type>();
  return sharing;
}

Dataset Group::kept(const std::string& name, Dataset dataset) const {
  if (open_) open_->emplace(name, dataset);
  return dataset;
}

bool Group::has(const std::string& name) const {
  return (open_ && open_->contains(name)) || call(H5Lexists, id(), name.c_str(), H5P_DEFAULT) > 0;
}

std::vector<std::string> Group::names() const {
  std::vector<std::string> found;
  const auto keep = [](hid_t /*group*/, const char* name, const H5L_info_t* /*link*/,
                       void* kept) -> herr_t {
    static_cast<std::vector<std::string>*>(kept)->emplace_back(name);
    return 0;
  };
  // For any other order HDF5 fills a table, and crashes if a read fails before that is full.
  call(H5Literate, id(), H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, +keep, &found);
  std::ranges::sort(found);
  return found;
}

Group Group::group(const std::string& name) const {
  return Group{call(H5Gopen2, id(), name.c_str(), H5P_DEFAULT)};
}

Dataset Group::dataset(const std::string& name) const {
  if (open_ && open_->contains(name)) return open_->at(name);
  return Dataset{call(H5Dopen2, id(), name.c_str(), H5P_DEFAULT)};
}

Group Group::create_group(const std::string& name) const {
  const Object link = own(H5Pcreate, H5P_LINK_CREATE);
  call(H5Pset_char_encoding, link.id(), H5T_CSET_UTF8);
  Group made{call(H5Gcreate2, id(), name.c_str(), link.id(), group_properties(), H5P_DEFAULT)};
  made.shared_ = shared_;
  made.open_ = std::make_shared<std::map<std::string, Dataset>>();
  return made;
}

template <typename Make>
auto Group::shared(const std::string& name, const std::string& contents, Make make) const {
  if (!shared_) return make();
  const std::string key = name + '/' + contents;
  if (const auto earlier = shared_->find(key); earlier != shared_->end()) {
    const auto& [linked, made] = earlier->second;
    call(H5Olink, kept(name, linked).id(), id(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT);
    return std::any_cast<decltype(make())>(made);
  }
  auto made = make();
  shared_->try_emplace(key, dataset(name), made);
  return made;
}

template <typename T>
Axis Group::create_axis(const std::string& name, const std::vector<T>& labels) const {
  const auto make = [&] { return Axis(kept(name, create_labels(*this, name, labels)), name); };
  return shared(name, bytes_of(labels), make);
}

Axis Group::create_axis(const std::string& name, std::size_t size) const {
  return shared(name, std::to_string(size), [&] {
    std::vector<std::int64_t> labels(size);
    std::iota(labels.begin(), labels.end(), 0);
    return Axis(kept(name, create_labels(*this, name, labels)), name);
  });
}

template <typename T>
Dataset Group::create(const std::string& name, const std::vector<Axis>& axes) const {
  const Dataset made = create_dataset(*this, name, type_of<T>(), shape_of(axes));
  Axis::attach(axes, made);
  return kept(name, made);
}

void Group::write_counts(const std::string& name, const std::vector<Axis>& axes,
                         const std::vector<std::int64_t>& counts) const {
  std::vector<hid_t> ids(axes.size());
  std::ranges::transform(axes, ids.begin(), [](const Axis& axis) { return axis.labels().id(); });
  shared(name, bytes_of(ids) + bytes_of(counts), [&] {
    Dataset made = create<std::int64_t>(name, axes);
    made.write<std::int64_t>(counts);
    return made;
  });
}

Dataset Group::create_stream(const std::string& name) const {
  const hsize_t empty = 0;
  const hsize_t unlimited = H5S_UNLIMITED;
  const hsize_t chunk = kChunkBytes - 4;  // before its Fletcher-32
  const Object properties(untimed(H5P_DATASET_CREATE));
  call(H5Pset_chunk, properties.id(), 1, &chunk);
  call(H5Pset_fletcher32, properties.id());
  const Object space = own(H5Screate_simple, 1, &empty, &unlimited);
  return Dataset(call(H5Dcreate2, id(), name.c_str(), type_of<char>(), space.id(), H5P_DEFAULT,
                      properties.id(), H5P_DEFAULT));
}

// NOLINTBEGIN(bugprone-macro-parentheses): T is a type
#define CONTRACTLAB_INSTANTIATE(T)                                                   \
  template void Object::set(const std::string&, const T&) const;                     \
  template void Object::set_list(const std::string&, const std::vector<T>&) const;   \
  template T Object::get(const std::string&) const;                                  \
  template std::vector<T> Object::get_list(const std::string&) const;                \
  template void Dataset::write(std::span<const T>, const Shape&) const;              \
  template std::vector<T> Dataset::read(const Shape&, const Shape&) const;           \
  template Axis Group::create_axis(const std::string&, const std::vector<T>&) const; \
  template Dataset Group::create<T>(const std::string&, const std::vector<Axis>&) const;
// NOLINTEND(bugprone-macro-parentheses)

CONTRACTLAB_INSTANTIATE(double)
CONTRACTLAB_INSTANTIATE(std::int64_t)
CONTRACTLAB_INSTANTIATE(std::uint64_t)
CONTRACTLAB_INSTANTIATE(std::string)
template std::vector<char> Dataset::read(const Shape&, const Shape&) const;

}  // namespace contractlab::detail::h5
