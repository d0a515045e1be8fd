package source

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zip"

	"github.com/aqtui/aqtui/internal/work"
)

// headSize is how much of a file is looked at to learn its syntax.
const headSize = 256 << 10

// maxNesting allows a workbook in a zip in a gzip, and stops an archive that holds itself.
const maxNesting = 3

func totalSize(inputs []Input) (total int64) {
	for _, input := range inputs {
		info, err := os.Stat(input.Name)
		if input.Stream != nil || err != nil {
			return 0
		}
		total += info.Size()
	}
	return total
}

// Check reports why a file cannot be opened, in plain words.
func Check(name string) error {
	info, err := os.Stat(name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s: no such file; check the name and the folder", name)
	case err != nil:
		return err
	case info.IsDir():
		return fmt.Errorf("%s is a folder; name the files in it, such as %s", name, path.Join(name, "*.csv"))
	}
	return nil
}

// open calls visit with each table of the input.
func (l *load) open(ctx context.Context, input Input, visit func(*table) error) error {
	if input.Stream != nil {
		return l.unpack(ctx, input.Name, input.Stream, 0, visit)
	}
	if err := Check(input.Name); err != nil {
		return err
	}
	file, err := os.Open(input.Name)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	return l.unpack(ctx, input.Name, &meteredFile{file, l.progress}, 0, visit)
}

// A meteredFile reports what is read from it.
type meteredFile struct {
	file     *os.File
	progress *work.Task
}

func (m *meteredFile) Read(p []byte) (int, error) {
	n, err := m.file.Read(p)
	m.progress.Add(int64(n))
	return n, err
}

func (m *meteredFile) ReadAt(p []byte, offset int64) (int, error) {
	m.progress.Add(int64(len(p)))
	return m.file.ReadAt(p, offset)
}

var binaryFormats = []struct{ magic, advice string }{
	{"\xd0\xcf\x11\xe0", "an old Excel (.xls) or password-protected workbook; save it as .xlsx or CSV"},
	{"PAR1", "a Parquet file; export it as CSV"},
	{"%PDF", "a PDF document; export its table as CSV"},
	{"BZh9", "packed with bzip2; unpack it, or pipe it in as `-`"},
	{"\xfd7zXZ", "packed with xz; unpack it, or pipe it in as `-`"},
	{"\x28\xb5\x2f\xfd", "packed with zstd; unpack it, or pipe it in as `-`"},
	{"version https://git-lfs", "a Git LFS pointer; fetch the real file with `git lfs pull`"},
	{"<!DOCTYPE", "a web page, as a failed download leaves; download the data again"},
	{"<html", "a web page, as a failed download leaves; download the data again"},
}

func (l *load) unpack(ctx context.Context, name string, raw io.Reader, depth int, visit func(*table) error) error {
	stream := bufio.NewReaderSize(&guarded{ctx, name, raw, MaxUnzipped}, headSize)
	head, err := stream.Peek(headSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	for _, format := range binaryFormats {
		if len(head) >= len(format.magic) && strings.EqualFold(string(head[:len(format.magic)]), format.magic) && head[0] == format.magic[0] {
			return fmt.Errorf("%s is %s", name, format.advice)
		}
	}
	gzipped, zipped := bytes.HasPrefix(head, []byte("\x1f\x8b")), bytes.HasPrefix(head, []byte("PK\x03\x04")) || bytes.HasPrefix(head, []byte("PK\x05\x06"))
	switch {
	case (gzipped || zipped) && depth >= maxNesting:
		return fmt.Errorf("%s: archives are nested more than %d deep; unpack it first", name, maxNesting)
	case gzipped:
		inner, err := gzip.NewReader(stream)
		if err != nil {
			return damaged(name, err)
		}
		return l.unpack(ctx, name, inner, depth+1, visit)
	case zipped:
		return withRandomAccess(raw, stream, func(file io.ReaderAt, size int64) error { return l.unzip(ctx, name, file, size, depth, visit) })
	}
	t, err := openText(name, stream, l.Options)
	if err != nil {
		return err
	}
	return visit(t)
}

// withRandomAccess gives use the file itself, or else a temporary copy of the stream.
func withRandomAccess(raw, stream io.Reader, use func(io.ReaderAt, int64) error) error {
	if m, ok := raw.(*meteredFile); ok {
		if info, err := m.file.Stat(); err == nil && info.Mode().IsRegular() {
			return use(m, info.Size())
		}
	}
	spool, err := os.CreateTemp("", "aqtui-*.zip")
	if err != nil {
		return err
	}
	defer func() { _, _ = spool.Close(), os.Remove(spool.Name()) }()
	size, err := io.Copy(spool, stream)
	if err != nil {
		return err
	}
	return use(spool, size)
}

func (l *load) unzip(ctx context.Context, name string, file io.ReaderAt, size int64, depth int, visit func(*table) error) error {
	archive, err := zip.NewReader(file, size)
	if err != nil {
		return damaged(name, err)
	}
	var unzipped uint64
	for _, f := range archive.File {
		unzipped += min(f.UncompressedSize64, MaxUnzipped+1)
	}
	if slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == "xl/workbook.xml" }) {
		if unzipped > MaxWorkbook {
			return fmt.Errorf("%s unzips to more than %d GB, the limit for a workbook; save it as CSV", name, MaxWorkbook>>30)
		}
		return l.openWorkbook(ctx, name, io.NewSectionReader(file, 0, size), visit)
	}
	if unzipped > MaxUnzipped {
		return tooLarge(name)
	}
	members := tablesIn(archive)
	if len(members) == 0 {
		return fmt.Errorf("%s holds no table; a zip file needs a .csv, .tsv, .txt, .dat, .json or .xlsx file in it", name)
	}
	for _, f := range members {
		member, err := f.Open()
		if err != nil {
			return damaged(name, err)
		}
		memberName := name
		if len(members) > 1 {
			memberName += ": " + Clean(f.Name)
		}
		if err := errors.Join(l.unpack(ctx, memberName, member, depth+1, visit), member.Close()); err != nil {
			return err
		}
	}
	return nil
}

// tablesIn picks the members that hold data. A .txt file beside other tables is taken for their description.
func tablesIn(archive *zip.Reader) []*zip.File {
	for _, endings := range [][]string{{".csv", ".tsv", ".json", ".jsonl", ".ndjson", ".geojson", ".xlsx", ".gz", ".zip"}, {".txt", ".dat", ""}} {
		members := slices.DeleteFunc(slices.Clone(archive.File), func(f *zip.File) bool {
			base := strings.ToLower(path.Base(f.Name))
			return f.FileInfo().IsDir() || !slices.Contains(endings, path.Ext(base)) || base[0] == '.' ||
				strings.HasPrefix(base, "readme") || strings.Contains(base, "_columninfo") || strings.Contains(base, "_tableinfo")
		})
		if len(members) > 0 {
			return members
		}
	}
	return nil
}

// A guarded stream ends on cancellation or at the size limit, and words the errors of what it reads from.
type guarded struct {
	ctx  context.Context
	name string
	from io.Reader
	left int64
}

func (g *guarded) Read(p []byte) (int, error) {
	if err := g.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := g.from.Read(p)
	var system *fs.PathError
	switch g.left -= int64(n); {
	case g.left < 0:
		return n, tooLarge(g.name)
	case err != nil && !errors.Is(err, io.EOF) && !errors.As(err, &system) && g.ctx.Err() == nil:
		return n, damaged(g.name, err)
	}
	return n, err
}

func damaged(name string, cause error) error {
	return fmt.Errorf("%s is damaged or cut short (%s); download or copy it again", name, cause.Error())
}

func tooLarge(name string) error {
	return fmt.Errorf("%s unpacks to more than the limit of %d GB; split it", name, MaxUnzipped>>30)
}
