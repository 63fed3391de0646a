package ingest

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"sync/atomic"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/budget"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/schema"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake"
	"github.com/cgmjob/cgmjob/pipeline/internal/site"
)

// file is one input file, as it was when the job started.
type file struct {
	Location store.Location
	Size     int64
	Version  string
	Layout   layout
	// Part is nil unless the file is a table's, or lies in key=value folders.
	Part *schema.Part
	// declared says that the layout is of the vertices that a file of the main input declares.
	declared bool
	// keptWhole says that --where is known to keep every row.
	keptWhole bool
	// standIn is no file, but gives the columns of a table that has none to read.
	standIn bool
	// content is set in a task's own copy of a small file that was fetched ahead.
	content []byte
}

// object lets package formats read a file, and notices if the file is replaced.
type object struct {
	*file
	folder store.Folder
	gets   atomic.Int64
	access schema.Access
}

func (f *file) open(ctx context.Context, stores *store.Stores) (*object, error) {
	folder, err := stores.Open(ctx, f.Location)
	o := &object{file: f, folder: folder, access: schema.Access{Part: f.Part}}
	if f.hasDeletes() {
		o.access.FindDeleted = func(ctx context.Context, from, to int64) (func(int64, []bool), error) {
			return lake.Deleted(ctx, stores, o, f.Part, from, to, o.access.Memory)
		}
	}
	return o, err
}

func (f *file) hasDeletes() bool { return f.Part != nil && len(f.Part.Deletes) > 0 }

// rowsKnown reports whether the file's extent is the number of rows that it gives.
func (f *file) rowsKnown() bool {
	chosen := &f.Layout.Chosen.Selection
	return f.Layout.Counted && !chosen.Lists && (!chosen.Sifted || f.keptWhole) && !f.hasDeletes()
}

func (o *object) Access() *schema.Access { return &o.access }

func (o *object) Name() string { return o.Location.String() }
func (o *object) Size() int64  { return o.file.Size }

func (o *object) OpenRange(ctx context.Context, offset, length int64) (io.ReadCloser, error) {
	if o.content != nil {
		return io.NopCloser(io.NewSectionReader(bytes.NewReader(o.content), offset, length)), nil
	}
	o.gets.Add(1)
	reader, entry, err := o.folder.Open(ctx, "", offset, length)
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, io.ErrUnexpectedEOF):
		return nil, o.changed()
	case errors.Is(err, fs.ErrPermission):
		return nil, fault.Setupf("%w", err)
	case err == nil && !o.is(entry):
		return nil, errors.Join(o.changed(), reader.Close())
	}
	return reader, err
}

func (o *object) is(entry store.Entry) bool {
	return entry.Size == o.file.Size && (entry.Version == o.Version || entry.Version == "" || o.Version == "")
}

func (o *object) changed() error {
	return fault.Setupf("%s was changed or removed after the job started: run the job again when the input is at rest", o.Name())
}

// unchanged catches a local file that was rewritten while it was open. A store's objects cannot be.
func (o *object) unchanged(ctx context.Context) error {
	if !o.Location.Local() {
		return nil
	}
	if entry, err := o.folder.Stat(ctx, ""); err != nil || !o.is(entry) {
		return o.changed()
	}
	return nil
}

// read is formats.Read within a task.
func (f *file) read(t *partition.Task, split formats.Split, query formats.Query, use func(*formats.Batch)) error {
	_, err := f.readAndCount(t, split, query, use)
	return err
}

// readAndCount also returns what the read passed over.
func (f *file) readAndCount(t *partition.Task, split formats.Split, query formats.Query, use func(*formats.Batch)) (*schema.Access, error) {
	return f.readWhile(t, split, query, func(batch *formats.Batch) bool { use(batch); return true })
}

// readWhile ends with ErrEnough if use returns false.
func (f *file) readWhile(t *partition.Task, split formats.Split, query formats.Query, use func(*formats.Batch) bool) (*schema.Access, error) {
	o, err := f.open(t.Context(), site.Of(t.Context()).Stores)
	t.Check(err)
	o.access.Memory = budget.For(t.Room())
	err = formats.Read(t.Context(), o, f.Layout.whole(), split, query, func(batch *formats.Batch) error {
		if t.CountRows(batch.Rows); !use(batch) {
			return ErrEnough
		}
		return t.Context().Err()
	})
	t.CountRequests(o.gets.Load(), 0)
	t.Check(o.unchanged(t.Context()))
	return &o.access, err
}
