package data

import _ "embed" // for go:embed

// Standards is the table of levels and forms, as CSV.
//
//go:embed standards.csv
var Standards []byte
