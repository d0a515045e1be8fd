package export

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/report"
	"github.com/aqtui/aqtui/internal/safefile"
)

const noData = -9999

// northFirst returns a map's values as rasters hold them: from the top row down, with noData for the blanks.
func northFirst(m *report.Map) []float64 {
	values := make([]float64, 0, len(m.Values))
	for row := m.Grid.Rows - 1; row >= 0; row-- {
		for _, v := range m.Values[row*m.Grid.Cols:][:m.Grid.Cols] {
			if !report.Defined(v) {
				v = noData
			}
			values = append(values, v)
		}
	}
	return values
}

// writeASCIIGrid needs square cells, which the format has one size for.
func writeASCIIGrid(w io.Writer, r *report.Report, _ Options) error {
	g := r.Maps[0].Grid
	size := g.Width() / float64(g.Cols)
	if math.Abs(g.Height()/float64(g.Rows)/size-1) > 1e-9 {
		return errors.New("an ESRI grid needs square cells, and this map's are not; write GeoTIFF")
	}
	out := bufio.NewWriter(w)
	_, _ = fmt.Fprintf(out, "ncols %d\nnrows %d\nxllcorner %v\nyllcorner %v\ncellsize %v\nNODATA_value %d\n", g.Cols, g.Rows, g.Min.X, g.Min.Y, size, noData)
	for i, v := range northFirst(r.Maps[0]) {
		text := strconv.AppendFloat(out.AvailableBuffer(), v, 'g', -1, 64)
		if text = append(text, ' '); (i+1)%g.Cols == 0 {
			text[len(text)-1] = '\n'
		}
		_, _ = out.Write(text) // Flush reports any error
	}
	return out.Flush()
}

const wgs84 = `GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]`

// saveProjection puts a .prj file beside an ESRI grid in degrees, unless one is there.
func saveProjection(gridPath string, m *report.Map) error {
	path := strings.TrimSuffix(gridPath, filepath.Ext(gridPath)) + ".prj"
	if _, err := os.Lstat(path); m.Space != geo.Sphere || !errors.Is(err, fs.ErrNotExist) || filepath.Ext(gridPath) == "" {
		return nil
	}
	return safefile.Write(path, func(w io.Writer) error { _, err := io.WriteString(w, wgs84); return err }, nil)
}

// A tiffTag is an entry of a TIFF directory, with its values already encoded.
type tiffTag struct {
	id, kind uint16
	count    int
	data     []byte
}

func tagOf[T uint16 | uint32 | float64](id, kind uint16, values ...T) tiffTag {
	data, _ := binary.Append(nil, binary.LittleEndian, values) // values of a fixed size always encode
	return tiffTag{id, kind, len(values), data}
}

func textTag(id uint16, text string) tiffTag {
	const ascii = 2
	return tiffTag{id, ascii, len(text) + 1, append([]byte(text), 0)}
}

// writeGeoTIFF writes one band of 64-bit floats in one strip: header, pixels, directory, long values.
func writeGeoTIFF(w io.Writer, r *report.Report, _ Options) error {
	const short, long, double, headerSize = 3, 4, 12, 8
	m := r.Maps[0]
	g, pixels := m.Grid, uint32(8*m.Grid.Len())
	// Geographic WGS 84 (EPSG 4326), or a plane of the user's own in km (EPSG unit 9036); a pixel is an area.
	keys := []uint16{1, 1, 0, 3, 1024, 0, 1, 2, 1025, 0, 1, 1, 2048, 0, 1, 4326}
	if m.Space == geo.Plane {
		keys = []uint16{1, 1, 0, 3, 1024, 0, 1, 32767, 1025, 0, 1, 1, 3076, 0, 1, 9036}
	}
	tags := []tiffTag{
		tagOf(256, long, uint32(g.Cols)), tagOf(257, long, uint32(g.Rows)),
		tagOf[uint16](258, short, 64), tagOf[uint16](259, short, 1), tagOf[uint16](262, short, 1), // bits, uncompressed, grey
		textTag(270, r.Subject+"; "+r.CommandLine),
		tagOf[uint32](273, long, headerSize), tagOf[uint16](277, short, 1), tagOf(278, long, uint32(g.Rows)), tagOf(279, long, pixels), // the strip
		tagOf[uint16](339, short, 3), // floating point
		tagOf(33550, double, g.Width()/float64(g.Cols), g.Height()/float64(g.Rows), 0), // the size of a pixel
		tagOf(33922, double, 0, 0, 0, g.Min.X, g.Max.Y, 0),                             // where the corner is
		tagOf(34735, short, keys...), textTag(42113, strconv.Itoa(noData)),
	}
	le := binary.LittleEndian
	out := le.AppendUint32([]byte("II*\x00"), headerSize+pixels)
	for _, v := range northFirst(m) {
		out = le.AppendUint64(out, math.Float64bits(v))
	}
	var longValues []byte
	longValuesAt := len(out) + 2 + 12*len(tags) + 4
	out = le.AppendUint16(out, uint16(len(tags)))
	for _, t := range tags {
		out = le.AppendUint32(le.AppendUint16(le.AppendUint16(out, t.id), t.kind), uint32(t.count))
		if len(t.data) <= 4 {
			out = append(out, append(t.data, 0, 0, 0)[:4]...)
			continue
		}
		out = le.AppendUint32(out, uint32(longValuesAt+len(longValues)))
		longValues = append(append(longValues, t.data...), make([]byte, len(t.data)%2)...)
	}
	_, err := w.Write(append(le.AppendUint32(out, 0), longValues...))
	return err
}
