package deletes

import (
	"context"
	"encoding/binary"
	"fmt"
	"math/bits"
	"slices"

	"github.com/RoaringBitmap/roaring/v2/roaring64"
	"github.com/zeebo/xxh3"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/schema"
)

const (
	// smallKeys is the most rows of a file of keys that is held whole, and so can be cached.
	smallKeys = 1 << 16
	// keyBytes is the most that a key takes: itself, in a slice that doubles, and its slots.
	keyBytes = 48
)

// digests stand for keys, so that a key of any length takes 16 bytes. At 128 bits, a collision is far
// less likely than a fault in the hardware.
type digests []xxh3.Uint128

func (d digests) bytes() int { return 16 * cap(d) }

// compareKeys adds the rows that equal a deleted key. It makes a pass over the data file's key columns
// for each set of columns, and more if the keys do not fit an eighth of the budget.
func (s Search) compareKeys(ctx context.Context, deletes []*schema.Delete, deleted *roaring64.Bitmap) error {
	slices.SortStableFunc(deletes, func(a, b *schema.Delete) int { return slices.Compare(a.Keys, b.Keys) })
	for len(deletes) > 0 {
		c := s.comparison(deletes[0].Keys, deleted)
		var small []*schema.Delete
		for ; len(deletes) > 0 && slices.Equal(deletes[0].Keys, c.ids); deletes = deletes[1:] {
			if deletes[0].Rows <= smallKeys {
				small = append(small, deletes[0])
			} else if err := c.readKeys(ctx, deletes[0], func(keys digests) error { return c.add(ctx, keys) }); err != nil {
				return err
			}
		}
		if err := inOrder(ctx, small, c.loadKeys, func(_ *schema.Delete, keys digests) error { return c.add(ctx, keys) }); err != nil {
			return err
		}
		if err := c.pass(ctx); err != nil {
			return err
		}
	}
	return nil
}

// comparison is a search by one set of key columns.
type comparison struct {
	Search
	ids     []int32
	query   formats.Query
	data    schema.Part // the data file, as part of a table of the key columns
	keys    digests
	deleted *roaring64.Bitmap
}

func (s Search) comparison(ids []int32, deleted *roaring64.Bitmap) *comparison {
	c := &comparison{Search: s, ids: ids, deleted: deleted, data: schema.Part{Table: &schema.Table{ByID: true}, Rows: s.Part.Rows}}
	for _, key := range s.Part.Table.Keys {
		if !slices.Contains(ids, key.ID) {
			continue
		}
		column, name := renamed(key.Path, fmt.Sprint("field", key.ID))
		c.data.Table.Columns = append(c.data.Table.Columns, column)
		c.query.Request.Columns = append(c.query.Request.Columns, formats.Column{Role: schema.CellRole, Choice: name, Nullable: true})
		c.query.Types = append(c.query.Types, formats.String)
		for _, constant := range s.Part.Constants {
			if constant.Column == key.Name {
				c.data.Constants = append(c.data.Constants, schema.Constant{Column: name, Value: constant.Value})
			}
		}
	}
	return c
}

// renamed gives a key's path one name at every level, since a dropped field's own may be taken.
func renamed(path schema.Column, name string) (_ schema.Column, dotted string) {
	if path.Name = name; len(path.Children) == 0 {
		return path, name
	}
	child, below := renamed(path.Children[0], name)
	path.Children = []schema.Column{child}
	return path, name + "." + below
}

// inTable is a file that is read through a table's columns.
type inTable struct {
	formats.Object
	access schema.Access
}

func (f *inTable) Access() *schema.Access { return &f.access }

func (c *comparison) readKeys(ctx context.Context, d *schema.Delete, use func(digests) error) error {
	file, err := c.open(ctx, d)
	if err != nil {
		return err
	}
	var keys digests
	// A key that the file lacks would read as null, and so delete the wrong rows.
	part := &schema.Part{Table: &schema.Table{Columns: c.data.Table.Columns, ByID: true, Complete: true}, Rows: schema.UnknownRows}
	return scanDeletes(ctx, &inTable{file, schema.Access{Part: part}}, d, c.query, func(b *formats.Batch) error {
		keys = keys[:0].append(b)
		return use(keys)
	})
}

func (c *comparison) loadKeys(ctx context.Context, d *schema.Delete) (digests, error) {
	return cached(d, func() (all digests, err error) {
		err = c.readKeys(ctx, d, func(keys digests) error {
			all = append(all, keys...)
			return nil
		})
		return all, err
	})
}

func (d digests) append(b *formats.Batch) digests {
	var key []byte
	for row := range b.Rows {
		key = key[:0]
		for c := range b.Columns {
			if v := &b.Columns[c]; v.Null != nil && v.Null[row] {
				key = append(key, 0)
			} else {
				key = append(binary.AppendUvarint(key, uint64(len(v.At(row)))+1), v.At(row)...)
			}
		}
		d = append(d, xxh3.Hash128(key))
	}
	return d
}

func (c *comparison) add(ctx context.Context, keys digests) error {
	if c.keys = append(c.keys, keys...); int64(len(c.keys)) < min(max(c.Memory/8/keyBytes, smallKeys), 1<<28) {
		return nil
	}
	return c.pass(ctx)
}

// pass compares the data file with the keys gathered so far, and forgets them.
func (c *comparison) pass(ctx context.Context) error {
	keys := c.keys
	if c.keys = c.keys[:0]; len(keys) == 0 {
		return nil
	}
	slots := make([]uint32, 2<<bits.Len(uint(len(keys)))) // 1 + an index of keys, by linear probing
	find := func(key xxh3.Uint128) *uint32 {
		for at := key.Lo; ; at++ {
			if slot := &slots[at&uint64(len(slots)-1)]; *slot == 0 || keys[*slot-1] == key {
				return slot
			}
		}
	}
	for i, key := range keys {
		*find(key) = uint32(i + 1)
	}
	var rows digests
	position := uint64(c.From)
	_, err := scan(ctx, &inTable{c.File, schema.Access{Part: &c.data}}, c.query, c.From, c.To, func(b *formats.Batch) error {
		rows = rows[:0].append(b)
		for _, key := range rows {
			if *find(key) != 0 {
				c.deleted.Add(position)
			}
			position++
		}
		return nil
	})
	return err
}
