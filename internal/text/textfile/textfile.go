// Package textfile reads the text files that users bring, whatever their editor made of them.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"fairnet/units"
)

// Read reads a file of at most limit bytes; "-" is standard input. Its errors do not repeat the path.
func Read(path string, limit units.Size) ([]byte, error) {
	file := os.Stdin
	if path != "-" {
		var err error
		if file, err = os.Open(path); err != nil {
			return nil, cause(err)
		}
		defer func() { _ = file.Close() }()
	}
	var data bytes.Buffer
	if info, err := file.Stat(); err == nil {
		if info.IsDir() {
			return nil, errors.New("it is a folder, not a file")
		}
		if err := CheckSize(info.Size(), limit); err != nil {
			return nil, err
		}
		data.Grow(int(info.Size()) + bytes.MinRead)
	}
	size, err := data.ReadFrom(io.LimitReader(file, int64(limit)+1))
	if err != nil {
		return nil, cause(err)
	}
	return data.Bytes(), CheckSize(size, limit)
}

// ReadText is Read and then Decode.
func ReadText(path string, limit units.Size) (string, error) {
	data, err := Read(path, limit)
	if err == nil {
		data, err = Decode(data)
	}
	if err != nil {
		return "", err
	}
	return string(data), nil
}

// CheckSize refuses a file that is larger than limit.
func CheckSize(size int64, limit units.Size) error {
	if size > int64(limit) {
		return fmt.Errorf("the file is larger than the limit of %v", limit)
	}
	return nil
}

func cause(err error) error {
	if inPath, ok := errors.AsType[*fs.PathError](err); ok {
		return inPath.Err
	}
	return err
}

// Decode turns text into UTF-8 with no byte-order mark, and with "\n" at the end of each line. It
// knows UTF-8, UTF-16 and UTF-32, and takes anything else for Windows-1252.
func Decode(data []byte) ([]byte, error) {
	if bytes.HasPrefix(data, []byte("\x1f\x8b")) || bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return nil, errors.New("the file is compressed; unpack it first")
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	if from := encodingOf(data); from != nil {
		decoded, err := from.NewDecoder().Bytes(data)
		if err != nil {
			return nil, fmt.Errorf("the file's encoding is unknown (%w); save it as UTF-8", err)
		}
		data = decoded
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return nil, errors.New("the file is not text")
	}
	if bytes.IndexByte(data, '\r') >= 0 {
		data = bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	// Old DOS tools end a file with Ctrl-Z.
	return unfenced(bytes.TrimSuffix(data, []byte{0x1a})), nil
}

// unfenced blanks the ``` lines around text that was copied from Markdown. Line numbers stay.
func unfenced(text []byte) []byte {
	fence := []byte("```")
	inside, fenced := bytes.CutSuffix(bytes.TrimRight(text, " \n"), fence)
	if firstEnd := bytes.IndexByte(inside, '\n'); fenced && firstEnd >= 0 && bytes.HasPrefix(inside, fence) {
		return inside[firstEnd:]
	}
	return text
}

// encodingOf is nil for UTF-8.
func encodingOf(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), len(data) > 3 && data[0] != 0 && data[1] == 0 && data[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(data) > 3 && data[0] == 0 && data[1] != 0 && data[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case utf8.Valid(data):
		return nil
	}
	return charmap.Windows1252
}
