// Package output writes batches as Parquet, Arrow or CSV. The same batches give the same bytes.
package output

import (
	"bufio"
	"errors"
	"io"

	"github.com/cgmjob/cgmjob/formats/internal/table"
)

// Field is a column of a file.
type Field struct {
	Name     string
	Type     table.Type
	Nullable bool
}

// Encoder writes one format to a Sink. Its vectors hold exactly the given number of rows.
type Encoder interface {
	Write(rows int, vectors []table.Vector) error
	Close() error
}

// Sink buffers a destination and keeps its first error. It never fails a write, because
// the Arrow library drops some write errors and panics on others. Nor can it close the destination.
type Sink struct {
	w       *bufio.Writer
	written int64
	err     error
}

// NewSink does not write to w until its buffer fills.
func NewSink(w io.Writer) *Sink { return &Sink{w: bufio.NewWriterSize(w, 64<<10)} }

// Write implements io.Writer.
func (s *Sink) Write(p []byte) (int, error) {
	s.put(p)
	return len(p), nil
}

func (s *Sink) put(p []byte) {
	if s.err == nil {
		_, s.err = s.w.Write(p)
	}
	s.written += int64(len(p))
}

// Seek only tells the position, which is all that the Arrow file writer asks of it.
func (s *Sink) Seek(offset int64, whence int) (int64, error) {
	if offset != 0 || whence != io.SeekCurrent {
		return 0, errors.ErrUnsupported
	}
	return s.written, nil
}

// Err returns the destination's first error.
func (s *Sink) Err() error { return s.err }

// Flush empties the buffer, and returns Err.
func (s *Sink) Flush() error {
	if s.err == nil {
		s.err = s.w.Flush()
	}
	return s.err
}
