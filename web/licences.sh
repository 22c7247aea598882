#!/usr/bin/env bash
# Gathers the licences of what the page ships, and says which versions those are.
# Usage: licences.sh V86_PACKAGE FOLDER
set -euo pipefail

v86=$1 folder=$2
mkdir -p "$folder"
cp "$(dirname "${BASH_SOURCE[0]}")/../LICENSE" "$folder/pitland.txt"
cp "$v86/LICENSE" "$folder/v86.txt"

# from_debian PACKAGE NAME LICENCE...: Debian's copyright files only point to the GNU texts.
from_debian() {
    local package=$1 name=$2 texts=("${@:3}")
    texts=("/usr/share/doc/$package/copyright" "${texts[@]/#//usr/share/common-licenses/}")
    if ! cat "${texts[@]}" >"$folder/$name.txt"; then
        echo "warning: add $name's licence to $folder/$name.txt before you publish the page" >&2
    fi
    # shellcheck disable=SC2016 # these are dpkg's fields
    dpkg-query -W -f 'Debian source package ${source:Package} ${source:Version}' "$package" \
        2>/dev/null || echo "this system's $name"
}

cat >"$folder/README.txt" <<END
This page ships other projects' programs, unchanged. Their sources:

v86/     the emulator: npm package v86 $(cd "$v86" && node -p "require('./package.json').version")
bios/    SeaBIOS and its VGA BIOS: $(from_debian seabios seabios LGPL-3 GPL-3)
GRUB     in pitland.iso: $(from_debian grub-common grub GPL-3)

The source of Pitland's kernel is in pitland.iso, under /src.
END
