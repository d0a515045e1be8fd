package source

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/aqtui/aqtui/internal/geo"
	"github.com/aqtui/aqtui/internal/station"
)

// cmaqFile is a classic NetCDF file of two hours of O3 on 2 by 3 cells of CMAQ's Lambert grid, beside a TFLAG.
func cmaqFile() []byte {
	b := []byte("CDF\x01")
	put := func(values ...uint32) {
		for _, v := range values {
			b = binary.BigEndian.AppendUint32(b, v)
		}
	}
	text := func(s string) {
		put(uint32(len(s)))
		b = append(append(b, s...), make([]byte, -len(s)&3)...)
	}
	put(2, 10, 4)
	for i, name := range []string{"TSTEP", "LAY", "ROW", "COL"} {
		text(name)
		put(uint32(i))
	}
	put(12, 10)
	for name, value := range map[string]float64{"GDTYP": 2, "P_ALP": 33, "P_BET": 45, "P_GAM": -97, "XCENT": -97, "YCENT": 40, "XORIG": -6000, "YORIG": -6000, "XCELL": 12000, "YCELL": 12000} {
		text(name)
		put(6, 1, uint32(math.Float64bits(value)>>32), uint32(math.Float64bits(value)))
	}
	put(11, 2)
	text("TFLAG")
	put(2, 0, 2, 0, 0, 4, 8, 1000)
	text("O3")
	put(4, 0, 1, 2, 3, 12, 1)
	text("units")
	put(2)
	text("ppmV    ")
	put(5, 24, 1008)
	b = append(b, make([]byte, 1000-len(b))...)
	for hour := range 2 {
		put(0, 0)
		for cell := range 6 {
			put(math.Float32bits(float32(cell + 2*hour)))
		}
	}
	return b
}

func TestCellsFromNetCDF(t *testing.T) {
	name, whole := filepath.Join(t.TempDir(), "conc.nc"), cmaqFile()
	load := func(content []byte) (*Cells, error) {
		if err := os.WriteFile(name, content, 0o600); err != nil {
			t.Fatal(err)
		}
		return LoadCells(t.Context(), name, "", station.NewPollutant("", "ozone"), Options{})
	}
	c, err := load(whole)
	if err != nil || c.Unit != station.PPM || c.Times != 2 || c.Values[5] != 6 || geo.Sphere.Distance(c.Centres[0], geo.Point{X: -97, Y: 40}) > 1e-6 ||
		math.Abs(geo.Sphere.Distance(c.Centres[0], c.Centres[5])-math.Hypot(24, 12)/0.9946) > 0.01 || c.Centres[5].X < -97 || c.Centres[5].Y < 40 {
		t.Fatalf("%+v, %v", c, err)
	}
	for size := 4; size < len(whole); size += 13 {
		if _, err := load(whole[:size]); err == nil || !strings.Contains(err.Error(), name) {
			t.Fatalf("cut at %d: %v", size, err)
		}
	}
	if _, err := load([]byte("\x89HDF\r\n")); err == nil || !strings.Contains(err.Error(), "nccopy") {
		t.Error(err)
	}
}
