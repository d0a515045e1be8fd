package station

import (
	"encoding/binary"
	"iter"
	"math"
)

// A Series is a list of timed values, packed without loss. A usual reading takes four bytes, which lets a
// national year of hours stay in memory.
type Series struct {
	packed []byte
	last   Time
	n      int
}

// Most readings have at most this many decimals, and are kept as whole numbers.
const packScale = 1e3

// Len is the number of readings.
func (s *Series) Len() int { return s.n }

// Append adds a reading.
func (s *Series) Append(t Time, value float64) {
	gap := int64(t - s.last)
	if gap%int64(Hour) == 0 {
		s.packed = binary.AppendVarint(s.packed, gap/int64(Hour)<<1)
	} else {
		s.packed = binary.AppendVarint(s.packed, gap<<1|1)
	}
	if whole := math.Round(value * packScale); math.Abs(whole) < 1<<50 && whole/packScale == value {
		s.packed = binary.AppendVarint(s.packed, int64(whole)<<1)
	} else {
		s.packed = binary.LittleEndian.AppendUint64(binary.AppendVarint(s.packed, 1), math.Float64bits(value))
	}
	s.last, s.n = t, s.n+1
}

// All yields the readings in the order they were added.
func (s *Series) All() iter.Seq2[Time, float64] {
	return func(yield func(Time, float64) bool) {
		var t Time
		for rest := s.packed; len(rest) > 0; {
			gap, n := binary.Varint(rest)
			whole, m := binary.Varint(rest[n:])
			rest = rest[n+m:]
			if gap&1 == 0 {
				t += Time(gap>>1) * Time(Hour)
			} else {
				t += Time(gap >> 1)
			}
			value := float64(whole>>1) / packScale
			if whole&1 == 1 {
				value, rest = math.Float64frombits(binary.LittleEndian.Uint64(rest)), rest[8:]
			}
			if !yield(t, value) {
				return
			}
		}
	}
}
