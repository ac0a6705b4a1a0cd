#pragma once

// Just enough of HDF5, with ownership and exceptions. It is used from one thread at a time.

#include <any>
#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace contractlab::detail::h5 {

class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

using Shape = std::vector<std::size_t>;

std::size_t product(std::span<const std::size_t> shape);
std::string library_version();

// A group or a dataset. Values are double, std::int64_t, std::uint64_t, char or std::string.
class Object {
 public:
  explicit Object(std::int64_t id);
  std::int64_t id() const { return id_; }

  bool has_attribute(const std::string& name) const;
  template <typename T>
  void set(const std::string& name, const T& value) const;
  template <typename T>
  void set_list(const std::string& name, const std::vector<T>& values) const;
  template <typename T>
  T get(const std::string& name) const;
  template <typename T>
  std::vector<T> get_list(const std::string& name) const;

  template <typename T>
  std::optional<T> find(const std::string& name) const {
    return has_attribute(name) ? std::optional(get<T>(name)) : std::nullopt;
  }

 protected:
  Object(std::int64_t id, int (*close)(std::int64_t));

  std::int64_t id_;
  std::shared_ptr<void> closer_;  // which all copies share
};

class Dataset : public Object {
 public:
  explicit Dataset(std::int64_t id, Shape shape = {});

  const Shape& shape() const;

  // A region starts at `start` on the leading axes, runs along the last of those for as long as
  // the values go, and covers the remaining axes whole.
  template <typename T>
  void write(std::span<const T> values, const Shape& start = {0}) const;
  template <typename T>
  std::vector<T> read(const Shape& start, const Shape& count) const;
  template <typename T>
  std::vector<T> read() const {
    const Shape all = shape();
    return read<T>(Shape(all.size(), 0), all);
  }
  // To a dataset from Group::create_stream.
  void append(const std::string& bytes) const;

 private:
  mutable Shape shape_;  // empty until it is known
};

// A dimension scale, which names an axis of some datasets for xarray. It records which those are
// when its last copy goes.
class Axis {
 public:
  Axis(const Dataset& labels, const std::string& name);

  const Dataset& labels() const;

  std::size_t size() const;
  // Gives a dataset these axes, in order.
  static void attach(const std::vector<Axis>& axes, const Dataset& dataset);

 private:
  struct State;
  std::shared_ptr<State> state_;
};

Shape shape_of(const std::vector<Axis>& axes);

class Group : public Object {
 public:
  using Object::Object;

  // The same group. In those that it creates, an axis or counts like earlier ones link to those.
  Group sharing() const;

  bool has(const std::string& name) const;
  std::vector<std::string> names() const;
  Group group(const std::string& name) const;
  Dataset dataset(const std::string& name) const;
  template <typename T>
  std::vector<T> read(const std::string& name) const {
    return dataset(name).read<T>();
  }
  template <typename T>
  std::vector<T> read_if_any(const std::string& name) const {
    return has(name) ? read<T>(name) : std::vector<T>();
  }

  // Its datasets stay open for as long as it does, so they are quick to read back.
  Group create_group(const std::string& name) const;
  Group ensure_group(const std::string& name) const {
    return has(name) ? group(name) : create_group(name);
  }
  template <typename T>
  Axis create_axis(const std::string& name, const std::vector<T>& labels) const;
  // With the labels 0, 1, 2, ...
  Axis create_axis(const std::string& name, std::size_t size) const;
  template <typename T>
  Dataset create(const std::string& name, const std::vector<Axis>& axes) const;
  void write_counts(const std::string& name, const std::vector<Axis>& axes,
                    const std::vector<std::int64_t>& counts) const;
  // Checksummed bytes of any length.
  Dataset create_stream(const std::string& name) const;

 private:
  Dataset kept(const std::string& name, Dataset dataset) const;
  // Links to what was made earlier from the same name and `contents`, or else has it made.
  template <typename Make>
  auto shared(const std::string& name, const std::string& contents, Make make) const;

  std::shared_ptr<std::map<std::string, Dataset>> open_;
  std::shared_ptr<std::map<std::string, std::pair<Dataset, std::any>>> shared_;
};

class File : public Group {
 public:
  static bool is_hdf5(const std::filesystem::path& path);
  // Whatever is then read from a damaged page throws, if the file has checksums.
  static File open(const std::filesystem::path& path);
  static File create(const std::filesystem::path& path);

  // A failed close leaves a hole that reads as zeros. So a writer calls this before it reads back.
  static void require_no_failed_close();
  // HDF5 writes as it closes a file or anything in it. So a writer ends with this, once nothing in
  // the file is open. It throws if any close has failed since the file was created, and else adds
  // the checksums.
  void close();

 private:
  using Group::Group;

  std::filesystem::path created_at_;  // empty if it was opened
};

}  // namespace contractlab::detail::h5
