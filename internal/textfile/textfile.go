// Package textfile reads text as editors and spreadsheets really save it.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// headBytes is how much of a file tells its encoding and its kind.
const headBytes = 512

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// Decode returns data as UTF-8 with plain newlines and no byte-order mark. It reads
// UTF-8, UTF-16 of either order with or without a mark, and Windows-1252.
func Decode(data []byte) (string, error) {
	enc, wide := detect(data)
	if wide && len(data)%2 != 0 {
		return "", errors.New("the UTF-16 text ends in the middle of a character")
	}
	if enc != nil {
		var err error
		if data, err = enc.NewDecoder().Bytes(data); err != nil {
			return "", fmt.Errorf("the text cannot be decoded: %w", err)
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("this is not a text file: it holds zero bytes")
	}
	// A mark in UTF-8 stays "ï»¿" when a later edit has made the rest Windows-1252.
	text := strings.TrimPrefix(strings.TrimLeft(string(data), "\uFEFF"), "ï»¿")
	return lineEnds.Replace(text), nil
}

// detect returns the encoding of data, or nil for UTF-8, and whether it is UTF-16.
func detect(data []byte) (enc encoding.Encoding, wide bool) {
	head := data[:min(len(data), headBytes)]
	var zeros [2]int
	for k, b := range head {
		if b == 0 {
			zeros[k%2]++
		}
	}
	// Mostly Latin text in UTF-16 has a zero in every other byte.
	latin := func(high int) bool { return 4*zeros[high] > len(head) && 8*zeros[1-high] < zeros[high] }
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), latin(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), true
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), latin(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), true
	case utf8.Valid(data):
		return nil, false
	}
	return charmap.Windows1252, false
}

// Read returns the bytes of a file, and refuses one of more than limit bytes without reading it all.
func Read(path string, limit int64) ([]byte, error) {
	return ReadByKind(path, func([]byte) int64 { return limit })
}

// ReadByKind is Read with a limit that depends on how the file starts.
func ReadByKind(path string, limitFor func(head []byte) int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	reader := bufio.NewReader(file)
	head, _ := reader.Peek(headBytes) // a short file ends early, and reading reports any other error again
	limit := limitFor(head)
	tooLarge := fmt.Errorf("%s is larger than the limit of %d MiB", path, limit>>20)
	if info, err := file.Stat(); err == nil && info.Size() > limit {
		return nil, tooLarge
	}
	data, err := io.ReadAll(io.LimitReader(reader, limit+1))
	if int64(len(data)) > limit {
		return nil, tooLarge
	}
	return data, err
}
