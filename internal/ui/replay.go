package ui

import (
	"io"
	"os"
	"strings"
	"sync"
)

// A replay lets standard input be read again, after a question about it has been answered.
type replay struct {
	mutex sync.Mutex
	from  io.Reader
	spool *os.File
}

// read calls use with the input from its start.
func (r *replay) read(use func(io.Reader) error) (err error) {
	if r.from == nil {
		return use(strings.NewReader(""))
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.spool == nil {
		if r.spool, err = os.CreateTemp("", "aqtui-*.input"); err != nil {
			return err
		}
		_ = os.Remove(r.spool.Name()) // it lasts until the program ends; Windows keeps it among its temporary files
	}
	size, err := r.spool.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	return use(io.MultiReader(io.NewSectionReader(r.spool, 0, size), io.TeeReader(r.from, r.spool)))
}
