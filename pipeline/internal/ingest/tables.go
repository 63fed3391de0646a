package ingest

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/schema"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/internal/where"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake"
)

// TableVersion is a Delta or Iceberg table, at the version that a job read.
type TableVersion struct {
	URL string `json:"url"`
	// Format is "delta" or "iceberg".
	Format string `json:"format"`
	// Version is what --table-version takes. It is text, because JSON's readers round a snapshot id.
	Version string `json:"version"`
	// Schema is the id of an Iceberg table's schema, which changes apart from its snapshots.
	Schema string `json:"schema,omitempty"`
}

type openedTable struct {
	*lake.Snapshot
	version TableVersion
	// live is made for checking files that were named one by one.
	live map[string]int
}

// open reads a table's metadata, the first time that it is asked for.
func (l *lister) open(ctx context.Context, at store.Location, table *lake.Table) (*openedTable, error) {
	if opened := l.opened[at]; opened != nil {
		return opened, nil
	}
	options := lake.Options{Version: l.source.TableVersion}
	if l.filter != nil {
		options.Bounded = func(column string) bool {
			return slices.ContainsFunc(l.filter.Columns(), func(name string) bool { return where.SameName(name, column) })
		}
	}
	if i := slices.IndexFunc(l.pinned, func(t TableVersion) bool { return t.URL == at.String() }); i >= 0 {
		options.Version, options.Schema = l.pinned[i].Version, l.pinned[i].Schema
	}
	snapshot, err := table.Open(ctx, l.stores, at, options)
	if err != nil {
		return nil, err
	}
	l.warnings = append(l.warnings, snapshot.Warnings...)
	l.opened[at] = &openedTable{Snapshot: snapshot, version: TableVersion{at.String(), table.Format, snapshot.Version, snapshot.Schema}}
	return l.opened[at], nil
}

// readTable returns the live files of a table, less those that the filter rules out.
func (l *lister) readTable(ctx context.Context, at store.Location, table *lake.Table) ([]file, error) {
	if err := l.checkFinished(ctx, at); err != nil {
		return nil, err
	}
	opened, err := l.open(ctx, at, table)
	if err != nil {
		return nil, err
	}
	if other := l.whole[opened.Root]; other.URL != "" && other != opened.version {
		return nil, fault.Inputf("%s and %s are versions of one table, so together they would give rows that it has deleted: name one", other.URL, at)
	}
	l.whole[opened.Root] = opened.version
	wanted := *opened.Snapshot // Another source may read the same table, without the filter.
	wanted.Files = slices.DeleteFunc(slices.Clone(opened.Files), func(f lake.File) bool { return l.rulesOut(f.Location, f.Part) })
	if len(wanted.Files) == 0 {
		return []file{{Location: at, Part: &schema.Part{Table: opened.Table}, standIn: true}}, nil
	}
	err = wanted.Measure(ctx, l.stores)
	files := make([]file, len(wanted.Files))
	for i, f := range wanted.Files {
		files[i] = file{Location: f.Location, Size: f.Size, Version: f.Version, Part: f.Part}
	}
	return files, err
}

// checkLive refuses a file that a URL names inside a table, unless all its rows are the table's. Where
// the file's own names for its columns may be out of date, it takes the table's.
func (l *lister) checkLive(ctx context.Context, f *file, place store.Location, table *openedTable) error {
	if table.live == nil {
		table.live = make(map[string]int, len(table.Files))
		for i, live := range table.Files {
			table.live[live.Location.String()] = i
		}
	}
	refuse := func(why string) error {
		format := strings.ToUpper(table.version.Format[:1]) + table.version.Format[1:]
		return fault.Inputf("%s lies in the %s table at %s, and %s: name the table's folder, and choose rows with --where",
			f.Location, format, table.version.URL, why)
	}
	i, live := table.live[place.String()]
	if !live {
		return refuse("is not one of the data files of its version " + table.Version)
	}
	part := *table.Files[i].Part
	if len(part.Deletes) > 0 {
		o, err := f.open(ctx, l.stores)
		if err != nil {
			return err
		}
		if deleted, err := lake.Deleted(ctx, l.stores, o, &part, 0, math.MaxInt64, 0); err != nil {
			return err
		} else if deleted != nil {
			return refuse("holds rows that were deleted from it")
		}
	}
	if part.Deletes = nil; table.Mapped {
		f.Part = &part
	}
	return nil
}
