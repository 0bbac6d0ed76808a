package main

import (
	"archive/tar"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-containerregistry/pkg/name"
	"github.com/google/go-containerregistry/pkg/v1/mutate"
	"github.com/google/go-containerregistry/pkg/v1/tarball"
	"github.com/google/go-containerregistry/pkg/v1/validate"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// buildPrograms makes empty programs with the names of real ones, in a folder that becomes the current one.
func buildPrograms(t *testing.T) {
	t.Chdir(t.TempDir())
	const empty = "package main\nfunc main() {}\n"
	for path, text := range map[string]string{
		"src/go.mod": "module fairnet\ngo 1.26\n", "src/main.go": "package fairnet\nfunc Main() {}\n",
		"src/cmd/fairnet/main.go": empty, "src/cmd/switchd/main.go": empty, "src/cmd/endhost/main.go": empty,
		"src/own/go.mod":      "module own\ngo 1.26\nrequire fairnet v0.0.0\nreplace fairnet => ..\n",
		"src/own/main.go":     "package main\nimport \"fairnet\"\nfunc main() { fairnet.Main() }\n",
		"src/stranger/go.mod": "module stranger\ngo 1.26\n", "src/stranger/main.go": empty, "notices": "terms",
	} {
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	other := map[bool]string{true: "amd64", false: "arm64"}[runtime.GOARCH == "arm64"]
	script := `export CGO_ENABLED=0 GOOS=linux GOFLAGS="-buildvcs=false -trimpath"
		go -C src build -o ../ ./cmd/...
		go -C src/own build -o ../../own
		go -C src/stranger build -o ../../stranger
		go -C src/own build -buildmode=pie -o ../../dynamic
		GOOS=darwin go -C src/own build -gcflags='all=-N -l -dwarf=false' -o ../../darwin
		GOARCH=` + other + ` go -C src build -o ../foreign ./cmd/switchd`
	if output, err := exec.Command("sh", "-ec", script).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}

// describe reads an image back, and lists its files.
func describe(t *testing.T, path, tagText string) (files []string) {
	tag := must(name.NewTag(tagText))
	image := must(tarball.ImageFromPath(path, &tag))
	if err := validate.Image(image); err != nil {
		t.Error(err)
	}
	if !bytes.Contains(must(os.ReadFile(path)), []byte(`"RepoTags":["`+tagText+`"]`)) {
		t.Errorf("the tag is not %s to the letter", tagText)
	}
	config := must(image.ConfigFile())
	if config.OS != "linux" || config.Architecture != runtime.GOARCH || config.Config.User != "65532:65532" ||
		!slices.Equal(config.Config.Entrypoint, []string{"/fairnet"}) {
		t.Errorf("the config is %+v", config)
	}
	archive := tar.NewReader(mutate.Extract(image))
	for {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return files
		}
		source, data := "", must(io.ReadAll(archive))
		for _, name := range []string{"fairnet", "switchd", "endhost", "own", "notices"} {
			if bytes.Equal(data, must(os.ReadFile(name))) {
				source = name
			}
		}
		files = append(files, fmt.Sprintf("%s %o %s", header.Name, header.Mode, source))
	}
}

func TestImages(t *testing.T) {
	buildPrograms(t)
	write := func(t *testing.T, arguments, date string) {
		if err := run(strings.Fields(arguments), date); err != nil {
			t.Fatal(err)
		}
	}
	t.Run("the stock programs always give the same bytes", func(t *testing.T) {
		write(t, "--tag localhost/fairnet:1.2_3 --out a.tar --notices notices fairnet switchd endhost", "1700000000")
		write(t, "--tag localhost/fairnet:1.2_3 --out b.tar --notices notices fairnet endhost switchd", "1700000000")
		if !bytes.Equal(must(os.ReadFile("a.tar")), must(os.ReadFile("b.tar"))) {
			t.Error("two images of the same programs differ")
		}
		want := []string{"tmp 1777 ", "fairnet 555 fairnet", "endhost 555 endhost", "switchd 555 switchd", "THIRD-PARTY-NOTICES 444 notices"}
		if got := describe(t, "a.tar", "localhost/fairnet:1.2_3"); !slices.Equal(got, want) {
			t.Errorf("the files are %q", got)
		}
	})
	t.Run("a user's program becomes fairnet", func(t *testing.T) {
		write(t, "--tag localhost:5000/me/own:1 --out own.tar own", "")
		if got := describe(t, "own.tar", "localhost:5000/me/own:1"); !slices.Equal(got, []string{"tmp 1777 ", "fairnet 555 own"}) {
			t.Errorf("the files are %q", got)
		}
	})
	t.Run("what could not run is refused", func(t *testing.T) {
		for arguments, want := range map[string]string{
			"dynamic":                  "dynamic is dynamically linked",
			"darwin":                   "darwin is for darwin",
			"stranger":                 "does not import fairnet",
			"notices":                  "not a Go program",
			"absent":                   "absent: no such file",
			"fairnet":                  "needs its daemons",
			"switchd endhost fairnet":  "give fairnet first",
			"fairnet switchd switchd":  "one switchd and one endhost",
			"fairnet switchd own":      "one switchd and one endhost",
			"fairnet foreign endhost":  "but fairnet is for " + runtime.GOARCH,
			"fairnet switchd":          "one program or three",
			"--tag own:1+2 own":        "--tag",
			"--tag localhost/own own":  "has no tag",
			"--notices absent own":     "--notices",
			"--out absent/a.tar own":   "--out",
			"--architecture arm64 own": "-architecture",
		} {
			err := run(strings.Fields("--tag localhost/own:1 --out refused.tar "+arguments), "")
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s gives %v, which lacks %q", arguments, err, want)
			}
		}
		if _, err := os.Stat("refused.tar"); err == nil {
			t.Error("a refusal left a file")
		}
	})
}
