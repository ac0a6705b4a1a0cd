#include "contractlab/results/hdf5/swept_values.hpp"

#include <algorithm>
#include <cmath>

#include "contractlab/results/statistics/statistics.hpp"

namespace contractlab::detail {

void write_swept(const h5::Group& group, const std::vector<SweptValue>& swept) {
  if (swept.empty()) return;
  std::vector<std::string> keys;
  std::vector<std::string> texts;
  std::vector<double> numbers;
  std::vector<double> are_labels;
  for (const SweptValue& value : swept) {
    keys.push_back(value.key);
    texts.push_back(value.text);
    numbers.push_back(value.number.value_or(kMissing));
    are_labels.push_back(value.is_label ? 1 : 0);
  }
  group.set_list("swept_keys", keys);
  group.set_list("swept_texts", texts);
  group.set_list("swept_numbers", numbers);
  if (std::ranges::count(are_labels, 1) > 0) group.set_list("swept_labels", are_labels);
}

std::vector<SweptValue> read_swept(const h5::Group& group) {
  if (!group.has_attribute("swept_keys")) return {};
  const auto texts = group.get_list<std::string>("swept_texts");
  const auto numbers = group.get_list<double>("swept_numbers");
  std::vector<double> are_labels(texts.size());
  if (group.has_attribute("swept_labels")) are_labels = group.get_list<double>("swept_labels");
  std::vector<SweptValue> swept;
  for (const std::string& key : group.get_list<std::string>("swept_keys")) {
    const std::size_t i = swept.size();
    swept.push_back({key, texts.at(i), {}, are_labels.at(i) != 0});
    if (!std::isnan(numbers.at(i))) swept.back().number = numbers[i];
  }
  return swept;
}

}  // namespace contractlab::detail
