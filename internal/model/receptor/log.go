package receptor

import "math"

// logTable has, for 256 equal stretches of [1, 2), the reciprocal and the logarithm of the middle.
var logTable = func() (table [256][2]float64) {
	for i := range table {
		middle := 1 + (float64(i)+0.5)/256
		table[i] = [2]float64{1 / middle, math.Log(middle)}
	}
	return table
}()

// logsTo writes the logarithms of positive normal numbers, to 1e-14. math.Log would be most of the sampler's time.
func logsTo(logs, values []float64) {
	const fraction, one = 1<<52 - 1, 1023 << 52
	for j, v := range values {
		bits := math.Float64bits(v)
		entry := &logTable[uint8(bits>>44)]
		u := math.Float64frombits(bits&fraction|one)*entry[0] - 1
		logs[j] = float64(int(bits>>52)-1023)*math.Ln2 + entry[1] + u*(1+u*(-0.5+u*(1.0/3-u/4)))
	}
}
