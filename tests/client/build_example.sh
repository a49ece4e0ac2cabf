#!/usr/bin/env bash
# build_example.sh BUILD DIRECTORY [SANITIZERS]: installs libenlist into the directory, and builds a
# copy of the example there, in both of the ways that an AMF's build would find the library.
set -euo pipefail
cp -r "$(dirname "$0")/../../client/example" "$2"
cd "$2"
cmake --install "$1" --component client --prefix "$PWD/prefix"
grep -q "Apache License" prefix/share/doc/libenlist0/copyright
export CFLAGS="-std=c99 -Wall -Wextra -Wpedantic -Werror ${3:+-fsanitize=$3}"

PKG_CONFIG_PATH=$(find "$PWD/prefix" -name pkgconfig)
export PKG_CONFIG_PATH
read -ra flags <<< "$CFLAGS $(pkg-config --cflags --libs enlist)"
cc example/lookup.c -o with-pkg-config "${flags[@]}" -Wl,-rpath,"$PKG_CONFIG_PATH/.."

# Open5GS compiles with this warning.
cc -c example/amf.c -Wmissing-prototypes "${flags[@]}"

cmake -S example -B with-cmake -G Ninja -DCMAKE_PREFIX_PATH="$PWD/prefix"
cmake --build with-cmake

c++ -std=c++17 -Wall -Wextra -Wpedantic -Werror -fsyntax-only -Iprefix/include \
  -x c++ - <<< '#include <enlist/client.h>'
