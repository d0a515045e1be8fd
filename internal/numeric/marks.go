package numeric

// Marks finds the bytes that give delimited text its structure. Bit i of each mask stands for byte i.
func Marks(text *[64]byte, delimiter byte) (quotes, delimiters, newlines uint64) {
	if kernels != plainGo {
		return marksVector(text, delimiter)
	}
	for i, b := range text {
		switch b {
		case '"':
			quotes |= 1 << i
		case delimiter:
			delimiters |= 1 << i
		case '\n':
			newlines |= 1 << i
		}
	}
	return quotes, delimiters, newlines
}
