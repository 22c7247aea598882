#!/usr/bin/env bash
# Builds a true i686-elf GCC from Debian's binutils-source and gcc-N-source packages.
# Usage: build-toolchain.sh PREFIX
set -euo pipefail

prefix=$(realpath -m "${1:?usage: build-toolchain.sh PREFIX}")
jobs=${JOBS:-$(nproc)}
work=$(mktemp -d)
log=$prefix/build.log
trap 'rm -rf "$work"' EXIT
trap 'echo "error: the toolchain build failed; see $log" >&2' ERR
# The flags and job server of a calling make must not reach GCC's own makefiles.
unset MAKEFLAGS MAKELEVEL MFLAGS

unpack() {
    local name=$1 archive=${*: -1}
    if [ ! -f "$archive" ]; then
        echo "error: no $archive; install Debian's source package for $name" >&2
        exit 1
    fi
    mkdir -p "$work/$name" "$work/$name-build"
    tar -xf "$archive" -C "$work/$name" --strip-components=1
}

mkdir -p "$prefix"
export PATH=$prefix/bin:$PATH
common=(--target=i686-elf --prefix="$prefix" --disable-nls MAKEINFO=true CFLAGS=-O1 CXXFLAGS=-O1)

echo "Building binutils (log: $log)"
unpack binutils /usr/src/binutils/binutils-*.tar.xz
{
    cd "$work/binutils-build"
    ../binutils/configure "${common[@]}" --disable-werror --disable-gprofng
    make -j"$jobs" MAKEINFO=true
    make install MAKEINFO=true
} >"$log" 2>&1

echo "Building GCC; this takes about 20 minutes on two cores"
unpack gcc /usr/src/gcc-*/gcc-*.tar.xz
{
    cd "$work/gcc-build"
    ../gcc/configure "${common[@]}" --enable-languages=c,c++ --without-headers --disable-lto
    # Debian strips GCC's manuals, so the step that checks one (s-tm-texi) has to be skipped.
    make -j"$jobs" MAKEINFO=true all-gcc
    make -j"$jobs" MAKEINFO=true all-target-libgcc
    make -C gcc -o s-tm-texi MAKEINFO=true install-common install-headers install-driver install-cpp
    make MAKEINFO=true install-target-libgcc
} >>"$log" 2>&1

echo "Done. To use it: export PATH=$prefix/bin:\$PATH"
