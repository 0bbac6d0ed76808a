# shellcheck shell=bash
# What the example testbeds share: finding fairnet, and a lab that ends when the script does.

lab=$(basename "$0")-$$
built=

clean_up() {
	"${fairnet:-false}" down "$lab" >/dev/null 2>&1 || true
	[[ -z $built ]] || rm -rf "$built"
}
trap clean_up EXIT

if ! fairnet=$(command -v "${FAIRNET:-fairnet}"); then
	[[ -z ${FAIRNET:-} ]] || {
		echo "FAIRNET is \"$FAIRNET\", which is not a program" >&2
		exit 2
	}
	built=$(mktemp -d)
	go build -C "$(dirname "$0")/.." -o "$built/" ./cmd/...
	fairnet=$built/fairnet
fi

# start_lab [FLAGS...] reads the scenario from standard input.
start_lab() {
	"$fairnet" up - --name "$lab" "$@"
}
