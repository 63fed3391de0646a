// Package parquetin reads top-level columns of Parquet files.
//
// It walks the footer and the pages itself, and leaves bit unpacking and delta decoding to
// parquet-go. That library's file reader holds the whole footer, trusts the sizes that a
// file declares, and grows its buffer without end on a damaged LZ4 page.
package parquetin

import (
	"cmp"
	"slices"

	"github.com/cgmjob/cgmjob/formats/internal/source"
	"github.com/cgmjob/cgmjob/formats/internal/table"
	"github.com/cgmjob/cgmjob/formats/internal/typed"
)

// The largest footer, and the largest page before or after decompression.
const (
	MaxFooter = 256 << 20
	MaxPage   = 128 << 20
)

const (
	smallFile  = 1 << 20 // is fetched whole, in one request
	maxPreload = 3 << 20 // of a row group's chunks wait in memory
)

// Inspect finds the columns and returns the number of rows.
func Inspect(file *source.File, columns []table.Column) (int64, error) {
	f, err := readFooter(file, 0, 0, func(all []column) ([]column, error) {
		if err := typed.Choose(columns, fieldsOf(all)); err != nil {
			return nil, err
		}
		return picked(all, columns)
	})
	if err != nil {
		return 0, err
	}
	return f.rows, nil
}

func fieldsOf(columns []column) []typed.Field {
	fields := make([]typed.Field, len(columns))
	for i, c := range columns {
		fields[i] = c.Field
	}
	return fields
}

func picked(all []column, columns []table.Column) ([]column, error) {
	chosen := make([]column, len(columns))
	for i, c := range columns {
		if c.Index >= len(all) || all[c.Index].Kind == typed.Other {
			return nil, source.ErrChanged
		}
		chosen[i] = all[c.Index]
	}
	return chosen, nil
}

// Read emits the rows [from, to).
func Read(file *source.File, from, to int64, out *table.Builder) error {
	if file.Size <= smallFile {
		if _, err := file.Head(smallFile); err != nil {
			return err
		}
	}
	f, err := readFooter(file, from, to, func(all []column) ([]column, error) { return picked(all, out.Columns) })
	if err != nil {
		return err
	}
	if to > f.rows {
		return source.ErrChanged
	}
	r := reader{shared: file.Stream(0, 0), groups: f.groups}
	cursors := make([]typed.Cursor, len(f.columns))
	for c := range f.columns {
		r.cursors = append(r.cursors, &cursor{values: values{column: f.columns[c]}, own: file.Stream(0, 0), codecs: &r.codecs})
		cursors[c] = r.cursors[c]
	}
	defer r.release()
	copier := typed.NewCopier(out, fieldsOf(f.columns))
	out.First = from
	for i, g := range f.groups {
		if err := r.attach(i); err != nil {
			return err
		}
		skip := max(from-g.first, 0)
		for c, cur := range r.cursors {
			if err := cur.start(g.chunks[c], skip); err != nil {
				return copier.Blame(c, err)
			}
		}
		if err := copier.Copy(cursors, min(g.rows, to-g.first)-skip); err != nil {
			return err
		}
	}
	return nil
}

// reader gives each cursor its bytes. Columns advance together but lie one after another, so
// small chunks are preloaded from one shared stream, which then serves the last chunk and runs
// on into the next row group. A large chunk is worth a request of its own.
type reader struct {
	shared  *source.Stream
	until   int64 // where the shared stream's request ends
	groups  []rowGroup
	cursors []*cursor
	codecs  codecs
}

func (r *reader) release() {
	pageMemory.put(r.codecs.stored)
	for _, c := range r.cursors {
		pageMemory.put(c.page)
	}
}

// sharedChunks returns, in file order, the columns of a row group that go through the shared stream.
func (g *rowGroup) sharedChunks() []int {
	order := make([]int, len(g.chunks))
	for c := range order {
		order[c] = c
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(g.chunks[a].start, g.chunks[b].start) })
	var shared []int
	room := int64(maxPreload)
	for i, c := range order {
		if size := g.chunks[c].end - g.chunks[c].start; size <= room || i == len(order)-1 {
			shared, room = append(shared, c), room-size
		}
	}
	return shared
}

// runEnd returns how far the shared stream can go from a chunk of a row group without a long gap.
func (r *reader) runEnd(group int, first chunk) int64 {
	end := first.end
	for _, g := range r.groups[group:] {
		for _, c := range g.sharedChunks() {
			if g.chunks[c].start > end+source.MaxGap {
				return end
			}
			end = max(end, g.chunks[c].end)
		}
	}
	return end
}

func (r *reader) attach(group int) error {
	g := &r.groups[group]
	shared := g.sharedChunks()
	for c, cur := range r.cursors {
		cur.in = cur.own
		if !slices.Contains(shared, c) {
			if err := cur.in.MoveTo(g.chunks[c].start, g.chunks[c].end); err != nil {
				return err
			}
		}
	}
	for i, c := range shared {
		ch := g.chunks[c]
		if ch.end > r.until {
			r.until = r.runEnd(group, ch)
		}
		if err := r.shared.MoveTo(ch.start, r.until); err != nil {
			return err
		}
		if i == len(shared)-1 {
			r.cursors[c].in = r.shared
		} else if err := r.cursors[c].own.Preload(r.shared, int(ch.end-ch.start)); err != nil {
			return err
		}
	}
	return nil
}
