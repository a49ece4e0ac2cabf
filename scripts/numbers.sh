#!/usr/bin/env bash
# ./dev numbers: writes server/numbers/library_numbers.txt from this system's libphonenumber.
set -euo pipefail
# shellcheck source=scripts/common.sh
source scripts/common.sh

need g++ libphonenumber-dev libprotobuf-dev
mkdir -p build
g++ -std=c++20 -Wall -Wextra -Werror scripts/library_numbers.cc -o build/library_numbers -lphonenumber -lprotobuf
version=$(dpkg-query -W -f '${source:Upstream-Version}' libphonenumber-dev)
cat - <(build/library_numbers) > build/library_numbers.txt <<END
# The emergency numbers of each region in libphonenumber ${version%%+*}. \`./dev numbers\` writes this file.
# Copyright The Libphonenumber Authors, under the Apache License 2.0.
#
# To correct a number, edit emergency_numbers.txt, which outranks this file.

END
wait $!
mv build/library_numbers.txt server/numbers/
