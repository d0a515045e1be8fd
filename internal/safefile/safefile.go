// Package safefile writes files whole or not at all.
package safefile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write gives fill a temporary file beside path, and renames it into place if all went well. check, if not nil,
// sees the finished file first. A device or pipe is written directly.
func Write(path string, fill func(io.Writer) error, check func(name string) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		return plainly(path, writeTo(path, os.O_WRONLY, fill))
	}
	temporary := filepath.Join(filepath.Dir(path), ".aqtui-"+rand.Text()[:10]+".part")
	defer func() { _ = os.Remove(temporary) }()
	if err := writeTo(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, fill); err != nil {
		return plainly(path, err)
	}
	if check != nil {
		if err := check(temporary); err != nil {
			return err
		}
	}
	if old != nil {
		_ = os.Chmod(temporary, old.Mode().Perm()) // some file systems have no modes
	}
	return plainly(path, os.Rename(temporary, path))
}

func writeTo(name string, flags int, fill func(io.Writer) error) error {
	file, err := os.OpenFile(name, flags, 0o666)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(file, 1<<16)
	if err = fill(buffered); err == nil {
		err = buffered.Flush()
	}
	if err == nil && flags&os.O_CREATE != 0 {
		err = file.Sync()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	return err
}

// plainly words a failure of the file system without the temporary name.
func plainly(path string, err error) error {
	var system *fs.PathError
	switch {
	case !errors.As(err, &system):
		return err
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("cannot write %s: its folder does not exist; create it first", path)
	}
	return fmt.Errorf("cannot write %s: %w; choose another name or place", path, system.Err)
}
