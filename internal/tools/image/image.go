package main

import (
	"archive/tar"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/google/go-containerregistry/pkg/name"
	v1 "github.com/google/go-containerregistry/pkg/v1"
	"github.com/google/go-containerregistry/pkg/v1/empty"
	"github.com/google/go-containerregistry/pkg/v1/mutate"
	"github.com/google/go-containerregistry/pkg/v1/tarball"
)

const (
	entrypoint = "fairnet"
	// user is a number, since Kubernetes cannot tell from a name that it is not root.
	user = "65532:65532"
)

// file lies in the image's root folder.
type file struct {
	name string
	mode int64
	data []byte
}

// contents is all that decides an image's bytes.
type contents struct {
	files        []file
	architecture string
	created      time.Time
}

func (c contents) layer() (v1.Layer, error) {
	var buffer bytes.Buffer
	archive := tar.NewWriter(&buffer)
	err := archive.WriteHeader(&tar.Header{Typeflag: tar.TypeDir, Name: "tmp/", Mode: 0o1777, ModTime: c.created})
	for _, file := range c.files {
		err = errors.Join(err, archive.WriteHeader(&tar.Header{Name: file.name, Mode: file.mode, Size: int64(len(file.data)), ModTime: c.created}))
		_, unwritten := archive.Write(file.data)
		err = errors.Join(err, unwritten)
	}
	if err = errors.Join(err, archive.Close()); err != nil {
		return nil, err
	}
	open := func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(buffer.Bytes())), nil }
	return tarball.LayerFromOpener(open, tarball.WithCompressedCaching)
}

func (c contents) image() (v1.Image, error) {
	layer, err := c.layer()
	if err != nil {
		return nil, err
	}
	created := v1.Time{Time: c.created.UTC()}
	base, err := mutate.ConfigFile(empty.Image, &v1.ConfigFile{
		OS: "linux", Architecture: c.architecture, Created: created, RootFS: v1.RootFS{Type: "layers"},
		Config: v1.Config{Entrypoint: []string{"/" + entrypoint}, User: user, WorkingDir: "/tmp"},
	})
	if err != nil {
		return nil, err
	}
	return mutate.Append(base, mutate.Addendum{Layer: layer, History: v1.History{Created: created, CreatedBy: "scripts/image"}})
}

// write uses the format of `docker save`, which containerd, Podman, skopeo and kind read too.
func (c contents) write(tag name.Tag, path string) error {
	image, err := c.image()
	if err != nil {
		return err
	}
	var archive bytes.Buffer
	if err := tarball.Write(tag, image, &archive); err != nil {
		return err
	}
	if err := os.WriteFile(path, archive.Bytes(), 0o666); err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	return nil
}
