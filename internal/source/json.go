package source

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// A jsonRows streams the objects of a JSON array, of JSON Lines, or of the first list of objects inside an
// envelope, as an AQS reply or GeoJSON has. Nested objects are flattened into columns.
type jsonRows struct {
	table   *table
	decoder *json.Decoder
	columns map[string]int
	// frozen is set once the header is known; opened, when an object's brace has already been read.
	frozen, opened bool
	count          int
	envelope       Reply
}

const maxJSONDepth = 32

func openJSON(name string, stream io.Reader, head []byte) (*table, error) {
	t := &table{name: name, noun: "object", typed: true}
	j := &jsonRows{table: t, decoder: json.NewDecoder(stream), columns: map[string]int{}}
	j.decoder.UseNumber()

	first, rest, _ := bytes.Cut(head, []byte("\n"))
	if jsonLines := json.Valid(first) && bytes.HasPrefix(bytes.TrimSpace(rest), []byte("{")); !jsonLines {
		found, err := j.seekRows("", 0)
		if err != nil {
			return nil, j.fault(err)
		}
		if err := j.envelope.Err(); err != nil {
			return nil, fmt.Errorf("%s holds no data: %w", name, err)
		}
		if !found {
			return nil, fmt.Errorf("%s holds no data: JSON needs a list of objects, one for each reading or station", name)
		}
	}
	rows, err := j.read(sampleRows)
	if err != nil {
		return nil, err
	}
	j.frozen = true
	for i, r := range rows {
		rows[i] = append(r, make(row, len(t.header)-len(r))...)
	}
	pending := rows
	t.next = func() (block, error) {
		if len(pending) == 0 {
			if pending, err = j.read(sampleRows); err != nil {
				return nil, err
			}
		}
		if len(pending) == 0 {
			return nil, io.EOF
		}
		b := blockOf(j.count-len(pending)+1, pending)
		pending = nil
		return b, nil
	}
	return t, t.setSample(rows)
}

func (j *jsonRows) fault(err error) error {
	var syntax *json.SyntaxError
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || errors.As(err, &syntax) {
		return fmt.Errorf("%s is not valid JSON near byte %d (%s); if it was cut short, download it again", j.table.name, j.decoder.InputOffset(), Clean(err.Error()))
	}
	return fmt.Errorf("%s: %w", j.table.name, err)
}

// asides are the keys under which a list of objects is not the data.
var asides = []string{"meta", "metadata", "schema", "fields", "links", "crs", "attribution", "settings"}

var errTooDeep = fmt.Errorf("objects are nested more than %d deep; flatten them", maxJSONDepth)

// seekRows reads a value. If a list of objects is in it, it stops inside the first of them.
func (j *jsonRows) seekRows(key string, depth int) (found bool, err error) {
	switch key = strings.ToLower(key); {
	case depth > maxJSONDepth:
		return false, errTooDeep
	case depth == 1 && key == "header":
		return false, j.decoder.Decode(&j.envelope.Header)
	case depth == 1 && key == "error":
		return false, j.decoder.Decode(&j.envelope.Error)
	case slices.Contains(asides, key):
		return false, j.decoder.Decode(new(json.RawMessage))
	}
	opening, err := j.decoder.Token()
	if _, nested := opening.(json.Delim); err != nil || !nested {
		return false, err
	}
	for j.decoder.More() {
		token, err := j.decoder.Token()
		name, _ := token.(string)
		switch {
		case err != nil:
		case opening == json.Delim('{'):
			found, err = j.seekRows(name, depth+1)
		case token == json.Delim('{'):
			found, j.opened = true, true
		default:
			err = j.flatten(token, "", nil, depth+1)
		}
		if found || err != nil {
			return found, err
		}
	}
	_, err = j.decoder.Token()
	return false, err
}

func (j *jsonRows) read(most int) (rows []row, err error) {
	for len(rows) < most && (j.opened || j.decoder.More()) {
		var token json.Token = json.Delim('{')
		if !j.opened {
			if token, err = j.decoder.Token(); err != nil {
				return nil, j.fault(err)
			}
		}
		j.opened, j.count = false, j.count+1
		r := make(row, len(j.table.header))
		if err := j.flatten(token, "", &r, 0); err != nil {
			return nil, j.fault(err)
		}
		rows = append(rows, r)
	}
	return rows, nil
}

// flatten reads the value that starts with token into the columns of r under path. With no row, it skips the value.
func (j *jsonRows) flatten(token json.Token, path string, r *row, depth int) error {
	opening, nested := token.(json.Delim)
	switch {
	case !nested && r != nil && token != nil:
		return j.set(r, path, fmt.Sprint(token))
	case !nested:
		return nil
	case depth > maxJSONDepth:
		return errTooDeep
	case opening == '[' && path != "geometry.coordinates":
		r = nil
	}
	for i := 0; j.decoder.More(); i++ {
		token, err := j.decoder.Token()
		inner := [...]string{"longitude", "latitude", "altitude"}[min(i, 2)]
		if key, _ := token.(string); err == nil && opening == '{' {
			inner = strings.TrimPrefix(path+"."+key, ".")
			token, err = j.decoder.Token()
		}
		if err == nil {
			err = j.flatten(token, inner, r, depth+1)
		}
		if err != nil {
			return err
		}
	}
	_, err := j.decoder.Token()
	return err
}

func (j *jsonRows) set(r *row, path, value string) error {
	switch {
	case path == "type" && value == "Feature", path == "geometry.type" && value == "Point":
		return nil
	case path == "geometry.type":
		return fmt.Errorf("feature %d is a %s; stations must be points, and polygons go with --regions", j.count, Clean(value))
	}
	path = strings.TrimPrefix(strings.TrimPrefix(path, "properties."), "coordinates.")
	column, known := j.columns[path]
	switch {
	case !known && len(j.columns) > MaxColumns:
		return fmt.Errorf("its objects have more than %d different keys; write an object for each reading", MaxColumns)
	case !known && j.frozen:
		j.columns[path] = -1
		j.table.notes = append(j.table.notes, fmt.Sprintf("%s: the key %q first appears in object %d, too late to be read", j.table.name, Clean(path), j.count))
		return nil
	case !known:
		column, j.columns[path] = len(j.table.header), len(j.table.header)
		j.table.header, *r = append(j.table.header, Clean(path)), append(*r, nil)
	}
	if column >= 0 {
		(*r)[column] = []byte(value)
	}
	return nil
}
