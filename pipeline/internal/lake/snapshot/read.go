package snapshot

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/store"
)

// Opener reaches a location, if that is allowed.
type Opener interface {
	Open(context.Context, store.Location) (store.Folder, error)
}

// Within is an Opener for what lies in one folder.
type Within struct{ Folder store.Folder }

// Open implements Opener.
func (w Within) Open(_ context.Context, at store.Location) (store.Folder, error) {
	if !w.Folder.Location.Contains(at) {
		return store.Folder{}, fault.Inputf("the log of %s names %s, which lies outside it", w.Folder.Location, at)
	}
	return w.Folder.Sub(at.Path[len(w.Folder.Location.Path):]), nil
}

// Missing is the error for a file that a table needs.
func Missing(at store.Location) error {
	return fault.Inputf("%s is missing, though its table's metadata names it: the table is incomplete, or this version has expired", at)
}

// Source is a file of metadata. It remembers the store's errors, which decoders reword or drop.
type Source struct {
	ctx     context.Context
	folder  store.Folder
	failure error
}

// Decode runs a decoder on a file. An error or panic that is not the store's is the file's fault.
func Decode(ctx context.Context, stores Opener, at store.Location, decode func(*Source) error) (err error) {
	s := &Source{ctx: ctx}
	if s.folder, err = stores.Open(ctx, at); err != nil {
		return err
	}
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("%v", p)
		}
		switch {
		case errors.Is(s.failure, fs.ErrNotExist):
			err = Missing(at)
		case s.failure != nil:
			err = s.failure
		case err != nil && fault.KindOf(err) == fault.Transient:
			err = fault.Inputf("%s is damaged: %w", at, err)
		}
	}()
	return decode(s)
}

// Stream is Decode for a decoder that reads the whole file in order.
func Stream(ctx context.Context, stores Opener, at store.Location, decode func(io.Reader) error) error {
	return Decode(ctx, stores, at, func(s *Source) error {
		reader, _, err := s.folder.Open(ctx, "", 0, -1)
		if err != nil {
			return s.fail(err)
		}
		defer func() { _ = reader.Close() }()
		return decode(watched{reader, s})
	})
}

type watched struct {
	io.Reader
	source *Source
}

func (w watched) Read(p []byte) (int, error) {
	n, err := w.Reader.Read(p)
	if err == nil || errors.Is(err, io.EOF) {
		return n, err
	}
	return n, w.source.fail(err)
}

func (s *Source) fail(err error) error {
	if s.failure == nil {
		s.failure = err
	}
	return err
}

// Size asks the store.
func (s *Source) Size() (int64, error) {
	entry, err := s.folder.Stat(s.ctx, "")
	return entry.Size, s.fail(err)
}

// ReadAt makes one request, for a range that must lie inside the file.
func (s *Source) ReadAt(p []byte, offset int64) (int, error) {
	if len(p) == 0 {
		return 0, nil
	}
	if err := s.folder.ReadAt(s.ctx, "", offset, p); err != nil {
		return 0, s.fail(err)
	}
	return len(p), nil
}
