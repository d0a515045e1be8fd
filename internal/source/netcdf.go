package source

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"os"
	"strings"
)

// A netCDF is the header of a file in the classic or the 64-bit offset format.
type netCDF struct {
	file       *os.File
	attributes ncAttributes
	variables  []*ncVariable
	// recordSize is the distance between one record of a variable and its next.
	recordSize int64
}

type ncAttribute struct {
	text   string
	number float64
}

type ncAttributes map[string]ncAttribute

// number returns an attribute's first number, or a default.
func (a ncAttributes) number(name string, otherwise float64) float64 {
	if found, ok := a[name]; ok && found.text == "" {
		return found.number
	}
	return otherwise
}

type ncVariable struct {
	name       string
	shape      []int64
	dimensions []string
	attributes ncAttributes
	kind       int64
	begin      int64
	inRecords  bool
}

var (
	errNetCDF = errors.New("its header is damaged")
	ncSizes   = map[int64]int64{1: 1, 2: 1, 3: 2, 4: 4, 5: 4, 6: 8}
)

// ncReader keeps its first error, after which it returns zeros.
type ncReader struct {
	*bufio.Reader
	err error
}

func (r *ncReader) bytes(n int64) []byte {
	const most = 1 << 24
	if r.err != nil || n < 0 || n > most {
		r.err = errNetCDF
		return make([]byte, 8)
	}
	b := make([]byte, max(8, (n+3)/4*4))
	if _, err := io.ReadFull(r, b[:(n+3)/4*4]); err != nil {
		r.err = errNetCDF
	}
	return b
}

func (r *ncReader) count() int64 { return int64(binary.BigEndian.Uint32(r.bytes(4))) }

func (r *ncReader) text() string {
	n := r.count()
	b := r.bytes(n)
	return Clean(strings.Trim(string(b[:min(n, int64(len(b)))]), " \x00"))
}

// list reads a tag and a count, and calls read so many times.
func (r *ncReader) list(read func()) {
	r.count()
	for n := r.count(); n > 0 && r.err == nil; n-- {
		read()
	}
}

func (r *ncReader) attributes() ncAttributes {
	all := ncAttributes{}
	r.list(func() {
		if name, kind := r.text(), r.count(); kind == 2 {
			all[name] = ncAttribute{text: r.text()}
		} else {
			all[name] = ncAttribute{number: ncNumber(kind, r.bytes(r.count()*ncSizes[kind]))}
		}
	})
	return all
}

func ncNumber(kind int64, b []byte) float64 {
	switch kind {
	case 3:
		return float64(int16(binary.BigEndian.Uint16(b)))
	case 4:
		return float64(int32(binary.BigEndian.Uint32(b)))
	case 5:
		return float64(math.Float32frombits(binary.BigEndian.Uint32(b)))
	case 6:
		return math.Float64frombits(binary.BigEndian.Uint64(b))
	}
	return float64(int8(b[0]))
}

func readNetCDF(file *os.File) (*netCDF, error) {
	r, nc := &ncReader{Reader: bufio.NewReader(file)}, &netCDF{file: file}
	wide, records := r.bytes(4)[3] == 2, r.count()
	var names []string
	var lengths []int64
	r.list(func() { names, lengths = append(names, r.text()), append(lengths, r.count()) })
	nc.attributes = r.attributes()
	r.list(func() {
		v := &ncVariable{name: r.text()}
		for n := r.count(); n > 0 && r.err == nil; n-- {
			id := r.count()
			if id >= int64(len(lengths)) {
				r.err = errNetCDF
				return
			}
			if v.shape, v.dimensions = append(v.shape, lengths[id]), append(v.dimensions, names[id]); lengths[id] == 0 {
				v.shape[len(v.shape)-1], v.inRecords = records, true
			}
		}
		v.attributes, v.kind = r.attributes(), r.count()
		if size := r.count(); v.inRecords {
			nc.recordSize += size
		}
		if v.begin = r.count(); wide {
			v.begin = v.begin<<32 | r.count()
		}
		if nc.variables = append(nc.variables, v); ncSizes[v.kind] == 0 {
			r.err = errNetCDF
		}
	})
	return nc, r.err
}

// read returns the first n values at one index of a variable's first dimension, with NaN for its fill value.
func (nc *netCDF) read(v *ncVariable, index, n int64) ([]float64, error) {
	const unwritten = 9e36 // NetCDF's and the I/O API's own fill values are beyond it
	size, stride := ncSizes[v.kind], nc.recordSize
	if !v.inRecords {
		stride = size
		for _, length := range v.shape[1:] {
			stride *= length
		}
	}
	b, values := make([]byte, n*size), make([]float64, n)
	if _, err := nc.file.ReadAt(b, v.begin+index*stride); err != nil {
		return nil, errors.New("it ends early")
	}
	fill, missing := v.attributes.number("_FillValue", math.NaN()), v.attributes.number("missing_value", math.NaN())
	scale, offset := v.attributes.number("scale_factor", 1), v.attributes.number("add_offset", 0)
	for i := range values {
		raw := ncNumber(v.kind, b[int64(i)*size:])
		if values[i] = raw*scale + offset; raw == fill || raw == missing || math.Abs(raw) > unwritten {
			values[i] = math.NaN()
		}
	}
	return values, nil
}
