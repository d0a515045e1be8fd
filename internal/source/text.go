package source

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var jsonStart = regexp.MustCompile(`^(\{|\[\s*[][{])`)

func guessedEncoding(name string) string {
	return name + " is not UTF-8, so its names are read as Western European; if they look wrong, give --encoding"
}

// openText decodes a stream and opens it in whichever syntax it has.
func openText(name string, stream *bufio.Reader, options Options) (*table, error) {
	head, _ := stream.Peek(headSize) // the caller has seen any error
	coding, err := encodingOf(head, options.Encoding)
	if err != nil {
		return nil, err
	}
	if coding != nil {
		stream = bufio.NewReaderSize(coding.NewDecoder().Reader(stream), headSize)
	}
	if mark, _ := stream.Peek(3); string(mark) == "\ufeff" {
		_, _ = stream.Discard(3)
	}
	if head, err = stream.Peek(headSize); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	text := bytes.TrimSpace(head)
	switch {
	case len(text) == 0:
		return nil, fmt.Errorf("%s is empty; it needs a header and rows of readings", name)
	case isBinary(text):
		return nil, fmt.Errorf("%s is a binary file, not a table; aqtui reads CSV and other text, xlsx and JSON, also in zip or gzip", name)
	case jsonStart.Match(text) && !utf8.Valid(text[:bytes.LastIndexAny(text, "{[")]):
		t, err := openJSON(name, charmap.Windows1252.NewDecoder().Reader(stream), text)
		if err == nil {
			t.notes = append(t.notes, guessedEncoding(name))
		}
		return t, err
	case jsonStart.Match(text):
		return openJSON(name, stream, text)
	case bytes.Count(head, []byte("\r")) > 2*bytes.Count(head, []byte("\n")):
		return openDelimited(name, returnsAsNewlines{stream}, options)
	}
	return openDelimited(name, stream, options)
}

// encodingOf returns the encoding to decode from, or nil for UTF-8 and the code pages that decodeText guesses.
func encodingOf(head []byte, asked string) (encoding.Encoding, error) {
	var zeros [2]int
	for i, b := range head[:min(len(head), 400)] {
		if b == 0 {
			zeros[i%2]++
		}
	}
	most := min(len(head), 400) / 3
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), nil
	case bytes.HasPrefix(head, []byte("\xff\xfe")), zeros[1] > most && zeros[0] < most/8+1:
		return utf.UTF16(utf.LittleEndian, utf.UseBOM), nil
	case bytes.HasPrefix(head, []byte("\xfe\xff")), zeros[0] > most && zeros[1] < most/8+1:
		return utf.UTF16(utf.BigEndian, utf.UseBOM), nil
	case asked == "" || bytes.HasPrefix(head, []byte("\ufeff")):
		return nil, nil
	}
	return FindEncoding(asked)
}

// FindEncoding looks up an encoding by name.
func FindEncoding(name string) (encoding.Encoding, error) {
	switch strings.ToLower(name) {
	case "cp437":
		return charmap.CodePage437, nil
	case "cp850":
		return charmap.CodePage850, nil
	}
	coding, err := htmlindex.Get(name)
	if err != nil {
		return nil, fmt.Errorf("%q is no encoding; use a name such as windows-1250, cp850, shift_jis or gbk", name)
	}
	return coding, nil
}

func isBinary(head []byte) bool {
	controls := 0
	for _, b := range head[:min(len(head), 4096)] {
		if b < ' ' && !strings.ContainsRune("\t\n\r\a\f\x1a\x1b", rune(b)) {
			controls++
		}
	}
	return controls*25 > min(len(head), 4096)
}

// returnsAsNewlines reads the line ends of classic Mac OS, which Excel for Mac wrote for long.
type returnsAsNewlines struct{ io.Reader }

func (r returnsAsNewlines) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	for i, b := range p[:n] {
		if b == '\r' {
			p[i] = '\n'
		}
	}
	return n, err
}

// decodeText returns a cell as clean text. Bytes that are not UTF-8 are read as Windows-1252, which guessed
// reports; or as the DOS code page of some of EPA's names, if they make no sense otherwise.
func decodeText(cell []byte) (text string, guessed bool) {
	if utf8.Valid(cell) {
		return Clean(string(cell)), false
	}
	windows, dos := mend(cell, charmap.Windows1252), mend(cell, charmap.CodePage850)
	if dosLetter.Match(windows) && !bytes.ContainsFunc(dos, func(r rune) bool { return r >= utf8.RuneSelf && !unicode.Is(unicode.Latin, r) }) {
		return Clean(string(dos)), false
	}
	return Clean(string(windows)), true
}

var dosLetter = regexp.MustCompile(`[A-Za-z][¤¥¢‚‡][A-Za-z]`)

// mend reads the bytes that are not UTF-8 in a code page.
func mend(text []byte, page *charmap.Charmap) []byte {
	mended := make([]byte, 0, len(text))
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if r == utf8.RuneError && size == 1 {
			r = page.DecodeByte(text[0])
		}
		mended, text = utf8.AppendRune(mended, r), text[size:]
	}
	return mended
}

var colourCode = regexp.MustCompile("\x1b\\[[0-9;]*[A-Za-z]")

// Clean trims text, and blanks the control and direction characters through which a file could drive a terminal.
func Clean(text string) string {
	if strings.Contains(text, "\x1b") {
		text = colourCode.ReplaceAllString(text, "")
	}
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if r < ' ' || r >= 0x7f && (unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) || r == '\u00a0' || r == '\ufeff' || r == '\u200b') {
			return ' '
		}
		return r
	}, text))
}
