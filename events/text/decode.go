// Package text reads what people save and type: encodings, names and times.
// Every reader of users' files goes through it, so that all accept the same.
package text

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxFileSize is the most that is read of one file.
const MaxFileSize = 32 << 20

const byteOrderMark = "\ufeff"

var errTooLarge = fmt.Errorf("the file is larger than the limit of %d MiB", MaxFileSize>>20)

// ReadFile reads a file, and refuses one above MaxFileSize without reading it all.
func ReadFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, MaxFileSize+1))
	if err != nil {
		return nil, err
	}
	if len(data) > MaxFileSize {
		return nil, fmt.Errorf("%s: %w", path, errTooLarge)
	}
	return data, nil
}

// Decode turns UTF-8, UTF-16, UTF-32 or Windows-1252 into UTF-8 with no
// byte-order mark and with \n line ends.
func Decode(data []byte) (string, error) {
	if len(data) > MaxFileSize {
		return "", errTooLarge
	}
	decoded, err := toUTF8(data)
	if err != nil {
		return "", err
	}
	// DOS tools end a file with ^Z, and joined files keep a mark at each seam.
	decoded = strings.TrimRight(strings.TrimLeft(decoded, byteOrderMark), "\x1a\x00")
	for _, lineEnd := range []string{"\r\r\n", "\r\n", "\r", "\n" + byteOrderMark} {
		decoded = strings.ReplaceAll(decoded, lineEnd, "\n")
	}
	if strings.ContainsRune(decoded, 0) {
		return "", errors.New("the file is not text")
	}
	return decoded, nil
}

func toUTF8(data []byte) (string, error) {
	if wide, unit := wideEncoding(data); wide != nil {
		if len(data)%unit != 0 {
			return "", fmt.Errorf("the file is UTF-%d and ends in the middle of a character", 8*unit)
		}
		return wide.NewDecoder().String(string(data))
	}
	if utf8.Valid(data) {
		return string(data), nil
	}
	if line, mixed := mixedEncodings(data); mixed {
		return "", fmt.Errorf("line %d is not UTF-8, though other parts of the file are; save the file again as UTF-8", line)
	}
	if line := foreignLine(data); line > 0 {
		return "", fmt.Errorf("line %d is neither UTF-8 nor Windows-1252; save the file again as UTF-8", line)
	}
	return charmap.Windows1252.NewDecoder().String(string(data))
}

// foreignLine finds a word in the code page of another script. Accented Latin
// letters come one or two at a time; a repeated byte is a rule or padding.
func foreignLine(data []byte) int {
	const longestLatinRun = 3
	line, run := 1, 0
	for i, b := range data {
		switch {
		case b == '\n':
			line, run = line+1, 0
		case b < utf8.RuneSelf:
			run = 0
		case run == 0 || b != data[i-1]:
			run++
		}
		if run > longestLatinRun {
			return line
		}
	}
	return 0
}

// wideEncoding knows UTF-16 and UTF-32 by their mark, or by the zero bytes of
// the ASCII that all our files begin with. It also gives the bytes in a unit.
func wideEncoding(data []byte) (encoding.Encoding, int) {
	begins := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case len(data) < 2:
		return nil, 0
	case begins("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), 4
	case begins("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), 4
	case begins("\xff\xfe"), data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), 2
	case begins("\xfe\xff"), data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), 2
	}
	return nil, 0
}

// mixedEncodings finds the first bad line of a file that is partly UTF-8.
// Read as Windows-1252, such a file would spell one name in two ways.
func mixedEncodings(data []byte) (badLine int, mixed bool) {
	line, sound, bad := 1, 0, 0
	for rest := data; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		switch {
		case r == '\n':
			line++
		case size > 1:
			sound++
		case r == utf8.RuneError:
			bad, badLine = bad+1, cmp.Or(badLine, line)
		}
		rest = rest[size:]
	}
	// Windows-1252 forms a UTF-8 sequence only by rare chance, as in É before a no-break space.
	const rare = 20
	return badLine, bytes.HasPrefix(data, []byte(byteOrderMark)) || sound*rare > bad
}
