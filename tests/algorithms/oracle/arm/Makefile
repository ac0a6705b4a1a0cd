# For tools/test-arm. The kernels need only a few sources, and so few of the project's libraries.
sources := $(wildcard algorithms/oracle/*.cpp) models/buyers/buyer.cpp \
  models/optimum/bundle.cpp models/settings/spelling.cpp \
  tests/support/brute_force.cpp tests/algorithms/oracle/arm/check_kernels.cpp
objects := $(sources:%.cpp=$(folder)/%.o)
compiler := aarch64-linux-gnu-g++

$(folder)/check_kernels: $(objects)
	$(compiler) $^ -Wl,--gc-sections -L$(libraries) -lhwy -o $@

$(folder)/%.o: %.cpp
	mkdir -p $(@D)
	$(compiler) -std=c++20 -O1 -ffp-contract=off -ffunction-sections -fdata-sections -Wno-psabi \
	  -DFMT_HEADER_ONLY -I$(folder)/include -Itests -isystem $(headers) -MMD -MP -c $< -o $@

-include $(objects:.o=.d)
