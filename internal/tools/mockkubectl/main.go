// Command mockkubectl stands in for kubectl and its cluster in tests. Build it as "kubectl". Each pod's
// agent is a process of this computer, at an address of its own on loopback.
//
// MOCK_CLUSTER names a folder for the cluster's state, and MOCK_FAIRNET the program in every image. The
// folder gets a file for each Job and its pods, and "calls" gets each command line. A file there
// named after a verb, such as "patch.fails", makes that verb fail with the file's text, and "status" replaces
// each pod's status. "delay" holds a time by which the agents' streams are late, each way.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func path(name string) string { return filepath.Join(os.Getenv("MOCK_CLUSTER"), name) }

func run(arguments []string) error {
	calls, err := os.OpenFile(path("calls"), os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	fmt.Fprintln(calls, strings.Join(arguments, " "))
	words := slices.DeleteFunc(slices.Clone(arguments), func(word string) bool { return strings.HasPrefix(word, "-") })
	if failure, err := os.ReadFile(path(words[0] + ".fails")); err == nil {
		return errors.New(string(failure))
	}
	switch words[0] {
	case "config":
		fmt.Println("mock")
	case "create":
		return create()
	case "get":
		_, job, _ := strings.Cut(arguments[slices.Index(arguments, "pods")+1], "instance=")
		return list(job)
	case "exec":
		command := arguments[slices.Index(arguments, "--")+1:]
		if text, err := os.ReadFile(path("delay")); err == nil {
			delay, _ := time.ParseDuration(string(text))
			return relay(&exec.Cmd{Path: os.Getenv("MOCK_FAIRNET"), Args: command, Stderr: os.Stderr}, delay)
		}
		return syscall.Exec(os.Getenv("MOCK_FAIRNET"), command, os.Environ())
	case "delete":
		if !slices.Contains(arguments, "--dry-run=server") {
			return errors.Join(os.RemoveAll(path(words[2]+".job")), os.RemoveAll(path(words[2]+".pods")))
		}
	}
	return nil
}

func relay(agent *exec.Cmd, delay time.Duration) error {
	in, err := agent.StdinPipe()
	if err != nil {
		return err
	}
	out, err := agent.StdoutPipe()
	if err != nil {
		return err
	}
	if err := agent.Start(); err != nil {
		return err
	}
	go copyLate(in, os.Stdin, delay)
	copyLate(os.Stdout, out, delay)
	return agent.Wait()
}

func copyLate(to io.WriteCloser, from io.Reader, delay time.Duration) {
	type piece struct {
		due  time.Time
		data []byte
	}
	pieces := make(chan piece, 4096)
	go func() {
		defer close(pieces)
		for buffer := make([]byte, 64<<10); ; {
			size, err := from.Read(buffer)
			if err != nil {
				return
			}
			pieces <- piece{time.Now().Add(delay), slices.Clone(buffer[:size])}
		}
	}()
	for p := range pieces {
		time.Sleep(time.Until(p.due))
		_, _ = to.Write(p.data) // If the reader has gone, the other direction ends.
	}
	to.Close()
}

type manifest struct {
	Kind     string `json:"kind"`
	Metadata struct {
		Name   string            `json:"name"`
		Labels map[string]string `json:"labels"`
	} `json:"metadata"`
	Spec   map[string]any  `json:"spec"`
	Status json.RawMessage `json:"status,omitempty"`
	Items  []*manifest     `json:"items"`
}

func create() error {
	var m manifest
	if err := json.NewDecoder(os.Stdin).Decode(&m); err != nil {
		return err
	}
	name := m.Metadata.Name + ".job"
	for i, pod := range m.Items {
		name = pod.Metadata.Labels["app.kubernetes.io/instance"] + ".pods"
		pod.Spec["nodeName"] = fmt.Sprint("node", i+1)
		pod.Status = fmt.Appendf(nil, `{"phase": "Running", "podIP": "127.0.0.%d"}`, i+2)
	}
	data, err := json.Marshal(m)
	fmt.Println(`{"metadata": {"namespace": "default", "uid": "1"}}`)
	return errors.Join(err, os.WriteFile(path(name), data, 0o666))
}

func list(job string) error {
	var m manifest
	if data, err := os.ReadFile(path(job + ".pods")); err == nil {
		if err := json.Unmarshal(data, &m); err != nil {
			return err
		}
	}
	if status, err := os.ReadFile(path("status")); err == nil {
		for _, pod := range m.Items {
			pod.Status = status
		}
	}
	return json.NewEncoder(os.Stdout).Encode(m)
}
