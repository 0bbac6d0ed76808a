package main

import (
	"bytes"
	"debug/buildinfo"
	"debug/elf"
	"fmt"
	"os"
	"path"
	"runtime/debug"
	"slices"
)

const (
	module   = "fairnet"
	commands = module + "/cmd/"
)

// program is a static Linux build of fairnet, or of a program that imports it.
type program struct {
	data []byte
	// main is the import path of its main package.
	main, architecture string
}

// readPrograms gives the first program the name fairnet. Any others are its daemons, in either order.
func readPrograms(paths []string) (files []file, architecture string, err error) {
	first, err := readProgram(paths[0])
	if err != nil {
		return nil, "", err
	}
	daemons := []string{commands + "endhost", commands + "switchd"}
	if slices.Contains(daemons, first.main) {
		return nil, "", fmt.Errorf("%s is a daemon; give fairnet first", paths[0])
	}
	if first.main == commands+"fairnet" && len(paths) == 1 {
		return nil, "", fmt.Errorf("%s needs its daemons; give switchd and endhost after it", paths[0])
	}
	files = make([]file, len(paths))
	files[0] = file{name: entrypoint, mode: 0o555, data: first.data}
	for _, name := range paths[1:] {
		daemon, err := readProgram(name)
		if err != nil {
			return nil, "", err
		}
		i := slices.Index(daemons, daemon.main)
		if i < 0 || files[1+i].data != nil {
			return nil, "", fmt.Errorf("%s is %s, but one switchd and one endhost must follow the first program", name, daemon.main)
		}
		if daemon.architecture != first.architecture {
			return nil, "", fmt.Errorf("%s is for %s, but %s is for %s", name, daemon.architecture, paths[0], first.architecture)
		}
		files[1+i] = file{name: path.Base(daemon.main), mode: 0o555, data: daemon.data}
	}
	return files, first.architecture, nil
}

func readProgram(name string) (program, error) {
	data, err := os.ReadFile(name)
	if err != nil {
		return program{}, err
	}
	info, err := buildinfo.Read(bytes.NewReader(data))
	if err != nil {
		return program{}, fmt.Errorf("%s is not a Go program", name)
	}
	if info.Main.Path != module && !slices.ContainsFunc(info.Deps, func(m *debug.Module) bool { return m.Path == module }) {
		return program{}, fmt.Errorf("%s does not import fairnet; its main function must call fairnet.Main", name)
	}
	settings := map[string]string{}
	for _, setting := range info.Settings {
		settings[setting.Key] = setting.Value
	}
	binary, err := elf.NewFile(bytes.NewReader(data))
	if err != nil || settings["GOOS"] != "linux" {
		return program{}, fmt.Errorf("%s is for %s, and pods run Linux; build it with CGO_ENABLED=0 GOOS=linux", name, settings["GOOS"])
	}
	if slices.ContainsFunc(binary.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP }) {
		return program{}, fmt.Errorf("%s is dynamically linked, and the image has no libraries; build it with CGO_ENABLED=0, and not as -buildmode=pie", name)
	}
	return program{data: data, main: info.Path, architecture: settings["GOARCH"]}, nil
}
