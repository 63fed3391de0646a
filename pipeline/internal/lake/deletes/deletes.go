// Package deletes finds the rows of a table's file that no longer count. Whichever way the table
// records them, they come out as positions, so that readers need know only those.
package deletes

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"math"

	"github.com/RoaringBitmap/roaring/v2/roaring64"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/schema"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/snapshot"
)

// Search asks about the rows [From, To) of one data file.
type Search struct {
	Stores   *store.Stores
	File     formats.Object
	Part     *schema.Part
	From, To int64
	// Memory is the task's budget, or 0.
	Memory int64
}

// Run returns the deleted positions. They may include some outside the range.
func (s Search) Run(ctx context.Context) (*roaring64.Bitmap, error) {
	var byPosition, byKey []*schema.Delete
	for _, span := range s.Part.Deletes {
		for i := span.From; i < span.To; i++ {
			switch d := &s.Part.Table.Deletes[i]; {
			case d.Kind == schema.Equality:
				byKey = append(byKey, d)
			case d.Last == "" || d.First <= s.Part.Name && s.Part.Name <= d.Last:
				byPosition = append(byPosition, d)
			}
		}
	}
	deleted := roaring64.New()
	err := inOrder(ctx, byPosition, s.positions, func(d *schema.Delete, found *roaring64.Bitmap) error {
		if rows := s.Part.Rows; d.Kind == schema.Vector && rows >= 0 && !found.IsEmpty() && found.Maximum() >= uint64(rows) {
			return fault.Inputf("%s has %d rows, but its deletion vector deletes row %d: the table is damaged", s.File.Name(), rows, found.Maximum())
		}
		deleted.Or(found)
		return nil
	})
	if err == nil {
		err = s.compareKeys(ctx, byKey, deleted)
	}
	return deleted, err
}

func (s Search) positions(ctx context.Context, d *schema.Delete) (*roaring64.Bitmap, error) {
	switch d.Kind {
	case schema.Vector:
		return s.vector(ctx, d)
	case schema.Positions:
		files, err := cached(d, func() (positionFile, error) { return s.readPositions(ctx, d) })
		return files.of(s.Part), err
	}
	return nil, fault.Permanentf("deletes of the kind %q are not known", d.Kind)
}

// inOrder loads several deletes at a time, so that their requests overlap.
func inOrder[T any](ctx context.Context, deletes []*schema.Delete, load func(context.Context, *schema.Delete) (T, error), use func(*schema.Delete, T) error) error {
	const together = 4
	for ; len(deletes) > 0; deletes = deletes[min(together, len(deletes)):] {
		loaded := make([]T, min(together, len(deletes)))
		err := store.Each(ctx, len(loaded), func(ctx context.Context, i int) (err error) {
			loaded[i], err = load(ctx, deletes[i])
			return err
		})
		for i := 0; i < len(loaded) && err == nil; i++ {
			err = use(deletes[i], loaded[i])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Marker returns a schema.Access.Deleted for some positions.
func Marker(deleted *roaring64.Bitmap) func(first int64, marks []bool) {
	next := deleted.Iterator()
	return func(first int64, marks []bool) {
		next.AdvanceIfNeeded(uint64(first))
		for end := uint64(first) + uint64(len(marks)); next.HasNext() && next.PeekNext() < end; {
			marks[next.Next()-uint64(first)] = true
		}
	}
}

// stored is a file of deletes.
type stored struct {
	folder store.Folder
	size   int64
}

func (s Search) open(ctx context.Context, d *schema.Delete) (stored, error) {
	folder, err := s.Stores.OpenURL(ctx, d.URL)
	if err != nil {
		return stored{}, err
	}
	entry, err := folder.Stat(ctx, "")
	if errors.Is(err, fs.ErrNotExist) {
		err = snapshot.Missing(folder.Location)
	}
	return stored{folder, entry.Size}, err
}

func (f stored) Name() string { return f.folder.Location.String() }
func (f stored) Size() int64  { return f.size }

func (f stored) OpenRange(ctx context.Context, offset, length int64) (io.ReadCloser, error) {
	reader, _, err := f.folder.Open(ctx, "", offset, length)
	return reader, err
}

// scan reads some rows of a Parquet file, and returns how many the file has.
func scan(ctx context.Context, file formats.Object, query formats.Query, from, to int64, use func(*formats.Batch) error) (int64, error) {
	query.Request.Format = "parquet"
	layout, err := formats.Inspect(ctx, file, query.Request)
	if err != nil {
		return 0, err
	}
	return layout.Extent, formats.Read(ctx, file, layout, formats.Split{From: from, To: to}, query, use)
}

// scanDeletes reads a whole file of deletes. One that is short would bring rows back.
func scanDeletes(ctx context.Context, file formats.Object, d *schema.Delete, query formats.Query, use func(*formats.Batch) error) error {
	rows, err := scan(ctx, file, query, 0, math.MaxInt64, use)
	if err == nil && rows < d.Rows {
		return fault.Inputf("%s is damaged: it holds %d deletes, and its table's metadata says %d", file.Name(), rows, d.Rows)
	}
	return err
}
