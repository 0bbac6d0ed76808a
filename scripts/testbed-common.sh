# shellcheck shell=bash
# What the example testbeds share: finding fairnet, and a lab and a folder that end when the script does.

lab=$(basename "$0")-$$
scratch=$(mktemp -d)

clean_up() {
	"${fairnet:-false}" down "$lab" >/dev/null 2>&1 || true
	rm -rf "$scratch"
}
trap clean_up EXIT

if ! fairnet=$(command -v "${FAIRNET:-fairnet}"); then
	[[ -z ${FAIRNET:-} ]] || {
		echo "FAIRNET is \"$FAIRNET\", which is not a program" >&2
		exit 2
	}
	go build -C "$(dirname "$0")/.." -o "$scratch/" ./cmd/...
	fairnet=$scratch/fairnet
fi

# start_lab [FLAGS...] reads the scenario from standard input.
start_lab() {
	"$fairnet" up - --name "$lab" "$@"
}
