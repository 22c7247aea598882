# Turns `nm -n -C` into the table that kernel/panic.cpp searches: an address, then a name.
BEGIN { print "section .symbols progbits alloc noexec nowrite align=1" }
$2 ~ /^[TtWw]$/ {
    name = substr($0, 12)
    gsub(/\(anonymous namespace\)::|"/, "", name)
    sub(/\(.*/, "", name)
    printf "dd 0x%s\ndb \"%s\", 0\n", $1, substr(name, 1, 64)
}
