//go:build linux

package e2e

import (
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"fairnet/internal/tools/testenv"
)

// shell runs a script in a folder, and returns its output.
func shell(t *testing.T, folder, script string, environment ...string) string {
	t.Helper()
	command := exec.Command("bash", "-euo", "pipefail", "-c", script)
	command.Dir, command.Env = folder, append(os.Environ(), environment...)
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", script, err, output)
	}
	return string(output)
}

// requireInstalled runs an installation as an ordinary user, far from the checkout and with no
// other fairnet on PATH.
func requireInstalled(t *testing.T, bin string) {
	t.Helper()
	command := ordinaryUser(t).own(exec.Command(bin+"/fairnet", "run", "charny-4", "--json", "--set", "duration=1s"))
	command.Env = append(command.Env, "PATH=/nowhere")
	requireExpected(t, "charny-4", outcome{stdout: start(t, command).wait(t).ok(t)}.summary(t), 0.001, 0)
}

func publicFolder(t *testing.T) string {
	folder, err := os.MkdirTemp(binDir, "install-")
	if err == nil {
		err = os.Chmod(folder, 0o755)
	}
	if err != nil {
		t.Fatal(err)
	}
	return folder
}

func TestInstallFromTheArchiveAndTheDebianPackage(t *testing.T) {
	testenv.NeedAll(t)
	testenv.NeedProgram(t, "dpkg")
	folder := publicFolder(t)
	shell(t, "..", `scripts/package "$OUT"`, "OUT="+folder, "VERSION=1.2.3-rc1+4", "ARCHITECTURES="+runtime.GOARCH)
	unpack := regexp.MustCompile("`sudo (tar .*?)`").FindStringSubmatch(textOf(t, "../docs/install.md"))[1]
	unpack = strings.NewReplacer("/usr/local", "archive", "amd64", runtime.GOARCH).Replace(unpack)
	// dpkg installs under a root of the test's own, so the machine's packages stay as they are.
	shell(t, folder, `
		sha256sum --check SHA256SUMS
		mkdir -p archive debian/var/lib/dpkg/{info,updates}
		mkdir -m 2775 archive/bin
		eval "$UNPACK"
		test "$(stat -c %a archive/bin)" = 2775
		PATH=$PATH:/usr/sbin:/sbin dpkg --root debian --log /dev/null --force-not-root --install fairnet_*.deb`, "UNPACK="+unpack)
	requireScriptsWithoutGo(t, folder+"/archive/bin")
	image := shell(t, folder, `
		mkdir image && tar -xf fairnet_*_image_*.tar -C image && tar -xf image/*.tar.gz -C image
		for name in fairnet switchd endhost; do cmp image/$name archive/bin/$name; done
		cmp {image,archive/share/doc/fairnet}/THIRD-PARTY-NOTICES
		cat image/manifest.json`)
	if !strings.Contains(image, `"RepoTags":["localhost/fairnet:1.2.3-rc1_4"]`) {
		t.Errorf("the image's manifest is %s", image)
	}
	for prefix, zsh := range map[string]string{folder + "/archive": "site-functions", folder + "/debian/usr": "vendor-completions"} {
		requireInstalled(t, prefix+"/bin")
		if got := shell(t, prefix, "bin/fairnet version"); !strings.HasPrefix(got, "fairnet 1.2.3-rc1+4 ") {
			t.Errorf("the version is %q", got)
		}
		shell(t, prefix, `test -s share/zsh/`+zsh+`/_fairnet -a -s share/fish/vendor_completions.d/fairnet.fish
			bash -n share/bash-completion/completions/fairnet
			ls lib/systemd/system/fairnet-{switchd,endhost}@.service
			share/fairnet/scripts/monitor --help
			test -s share/fairnet/scripts/../deploy/prometheus/prometheus.yml`)
		notices := textOf(t, prefix+"/share/doc/fairnet/THIRD-PARTY-NOTICES")
		libraries := shell(t, prefix, `go version -m bin/* | awk '$1 == "dep" {print $2, $3}'`)
		for library := range strings.Lines(libraries + "uplot\nGo go") {
			if !strings.Contains(notices, "= "+strings.TrimSpace(library)) {
				t.Errorf("the notices lack %s", library)
			}
		}
		for _, name := range []string{"fairnet", "switchd", "endhost"} {
			binary, err := elf.Open(filepath.Join(prefix, "bin", name))
			if err != nil {
				t.Fatal(err)
			}
			if slices.ContainsFunc(binary.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP }) {
				t.Errorf("%s is not static", name)
			}
			_ = binary.Close()
		}
	}
}

func TestInstallFromAClone(t *testing.T) {
	testenv.NeedAll(t)
	testenv.NeedProgram(t, "git")
	checkout, _ := filepath.Abs("..")
	folder := publicFolder(t)
	// The repository is made afresh, so that it has the source as it stands, committed or not.
	shell(t, folder, `
		git init -q --bare origin
		snapshot() { git --git-dir "$PWD/origin" --work-tree "$CHECKOUT" -c user.name=test -c user.email=test@localhost "$@"; }
		snapshot add --all
		snapshot commit -q --no-gpg-sign --no-verify -m source
		git clone -q "file://$PWD/origin" clone
		(cd clone && go install ./cmd/...)
		rm -rf clone origin`,
		"CHECKOUT="+checkout, "GOBIN="+folder+"/bin")
	requireInstalled(t, folder+"/bin")
}
