package deletes

import (
	"context"
	"path"

	"github.com/RoaringBitmap/roaring/v2/roaring64"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/schema"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/snapshot"
)

// positionFile is a file of position deletes, by the base name of the data file.
type positionFile map[string][]namedRows

type namedRows struct {
	path snapshot.Path
	rows *roaring64.Bitmap
}

var positionQuery = formats.Query{
	Request: formats.Request{IDType: formats.String, Columns: []formats.Column{
		{Role: formats.Word, Choice: "file_path"}, {Role: formats.Number, Choice: "pos"},
	}},
	Types: []formats.Type{formats.String, formats.Int},
}

func (s Search) readPositions(ctx context.Context, d *schema.Delete) (positionFile, error) {
	file, err := s.open(ctx, d)
	if err != nil {
		return nil, err
	}
	found := positionFile{}
	var last string
	var rows *roaring64.Bitmap
	return found, scanDeletes(ctx, file, d, positionQuery, func(b *formats.Batch) error {
		for row, position := range b.Columns[1].Ints[:b.Rows] {
			if name := b.Columns[0].At(row); rows == nil || string(name) != last {
				last = string(name)
				rows = found.add(snapshot.ParsePath(last))
			}
			rows.Add(uint64(position))
		}
		return nil
	})
}

func (f positionFile) add(name snapshot.Path) *roaring64.Bitmap {
	base := path.Base(name.Name)
	for _, known := range f[base] {
		if known.path == name {
			return known.rows
		}
	}
	rows := roaring64.New()
	f[base] = append(f[base], namedRows{name, rows})
	return rows
}

// of returns a copy of a data file's positions.
func (f positionFile) of(part *schema.Part) *roaring64.Bitmap {
	rows := roaring64.New()
	for _, known := range f[path.Base(part.Name)] {
		if known.path.Names(part.Name, part.Table.Homes) {
			rows.Or(known.rows)
		}
	}
	return rows
}

func (f positionFile) bytes() (total int) {
	const perFile = 400
	for _, files := range f {
		for _, known := range files {
			total += perFile + len(known.path.Name) + int(known.rows.GetSizeInBytes())
		}
	}
	return total
}
