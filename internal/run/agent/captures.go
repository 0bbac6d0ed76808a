package agent

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"

	"fairnet/internal/core/config"
)

// captures puts together the files that an agent sends back as it closes, one after another.
type captures struct {
	folder string

	mutex sync.Mutex
	// expected keeps an agent from writing any file but those that the lab named.
	expected map[string]bool
	name     string
	file     *os.File
	err      error
}

func (c *captures) expect(ports []config.Port) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.expected == nil {
		c.expected = map[string]bool{}
	}
	for i := range ports {
		c.expected[ports[i].Capture] = ports[i].Capture != ""
	}
}

func (c *captures) write(piece *Piece) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.err == nil && !c.expected[piece.Name] {
		c.err = fmt.Errorf("the agent sent the file %.80q, which was not asked for", piece.Name)
	}
	if c.err == nil && piece.Name != c.name {
		if c.closeFile(); c.err == nil {
			c.name = piece.Name
			c.file, c.err = os.Create(filepath.Join(c.folder, piece.Name))
		}
	}
	if c.err == nil {
		_, c.err = c.file.Write(piece.Data)
	}
}

func (c *captures) closeFile() {
	if c.file != nil {
		c.err, c.file = errors.Join(c.err, c.file.Close()), nil
	}
}

func (c *captures) close() error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.closeFile(); c.err != nil {
		return fmt.Errorf("bring back the captures: %w", c.err)
	}
	return nil
}

// sendCaptures is the agent's side: it passes on each file of a folder in pieces.
func sendCaptures(folder string, send func(*Piece)) error {
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		err = errors.Join(err, sendFile(filepath.Join(folder, entry.Name()), send))
	}
	return err
}

func sendFile(path string, send func(*Piece)) error {
	const pieceSize = 64 << 10
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	for {
		data := make([]byte, pieceSize)
		size, err := file.Read(data)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		send(&Piece{filepath.Base(path), data[:size]})
	}
}
