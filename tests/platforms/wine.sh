#!/bin/sh
# Runs a Windows program under Wine, with a Wine installation of its own beside the program.
set -eu
folder=$(realpath "$(dirname "$1")")
if [ ! -e "$folder/bcryptprimitives.dll" ]; then
    x86_64-w64-mingw32-gcc -shared -o "$folder/bcryptprimitives.dll" \
        "$(dirname "$0")/process_prng.c" -ladvapi32
fi
# The overrides keep Wine from asking for Mono and Gecko.
export WINEPREFIX="$folder/wine" WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml="
# Debian's server ends with its last program. Don't connect to one that is still ending.
if [ -d "$WINEPREFIX" ]; then wineserver -w; fi
exec wine "$@"
