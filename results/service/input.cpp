#include "contractlab/results/service/input.hpp"

#include "contractlab/models/samples/text_file.hpp"
#include "contractlab/results/hdf5/file_header.hpp"

namespace contractlab::detail {

StudyInput open_study(const std::filesystem::path& path) {
  const std::string name = path.string();
  if (h5::File::is_hdf5(path)) return study_from_text(read_header(path).source, name);
  return study_from_text({decode_text(read_bytes(path, kLargestStudyBytes), name)}, name,
                         path.parent_path());
}

}  // namespace contractlab::detail
