# shellcheck shell=bash
# How scripts/demo and the quick suite compile: alike, so that each reuses the other's work. Without cgo and
# a debugger's tables, a first build is about a tenth shorter.
GOFLAGS="$(go env GOFLAGS) -gcflags=all=-dwarf=false -ldflags=-w"
export GOFLAGS CGO_ENABLED=0
