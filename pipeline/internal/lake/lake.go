// Package lake reads Delta and Iceberg tables, and writes Delta tables.
//
// A table's metadata turns one of its versions into a list of Parquet files, each with its partition
// values, column mapping and deleted rows. Package formats then reads those.
package lake

import (
	"context"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/schema"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/deletes"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/delta"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/iceberg"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/snapshot"
)

// The formats of tables, as reports spell them.
const (
	formatDelta   = "delta"
	formatIceberg = "iceberg"
)

type (
	// Options choose a version of a table.
	Options = snapshot.Options
	// Snapshot is one version of a table.
	Snapshot = snapshot.Snapshot
	// File is a live data file of a Snapshot.
	File = snapshot.File
)

// ErrForeign says that what Find took for a table holds another program's files of the same names.
var ErrForeign = iceberg.ErrForeign

// Table is a table that was found, but not read yet.
type Table struct {
	// Format is "delta" or "iceberg".
	Format  string
	entries []store.Entry // of its metadata's folder, or nil for a metadata file
}

// Find returns the table that a folder is, or nil. One with both kinds of metadata is a Delta table,
// since the Iceberg metadata is then a copy that may lag.
func Find(ctx context.Context, folder store.Folder) (*Table, error) {
	var found [2][]store.Entry
	err := store.Each(ctx, len(found), func(ctx context.Context, i int) (err error) {
		found[i], err = folder.Sub([]string{delta.LogFolder, iceberg.Folder}[i]).Children(ctx)
		return err
	})
	switch {
	case err != nil:
		return nil, err
	case len(found[0]) > 0 || hasEmptyLog(folder.Location):
		return &Table{formatDelta, found[0]}, nil
	case slices.ContainsFunc(found[1], func(e store.Entry) bool { return iceberg.IsMetadata(e.Name) }):
		return &Table{formatIceberg, found[1]}, nil
	}
	return nil, nil
}

// hasEmptyLog notices a log whose files were lost. Only a disk has folders that hold nothing.
func hasEmptyLog(at store.Location) bool {
	if !at.Local() {
		return false
	}
	info, err := os.Stat(at.Join(delta.LogFolder).Path)
	return err == nil && info.IsDir()
}

// FindFile returns the version of an Iceberg table that a file describes, or nil.
func FindFile(file store.Location) *Table {
	if !iceberg.IsMetadata(file.Path) {
		return nil
	}
	return &Table{Format: formatIceberg}
}

// Root returns the folder of the table whose metadata a file would be. Both names are relative.
func Root(name string) (folder string, found bool) {
	if before, _, found := strings.Cut("/"+name, "/"+delta.LogFolder+"/"); found {
		return strings.TrimPrefix(before, "/"), true
	}
	if !iceberg.IsMetadata(name) || path.Base(path.Dir(name)) != iceberg.Folder {
		return "", false
	}
	return strings.TrimPrefix(path.Dir(path.Dir("/"+name)), "/"), true
}

// Open reads a version's metadata, by any path that leads to where the table was found.
// The files have no sizes until the snapshot's Measure is called.
func (t *Table) Open(ctx context.Context, stores *store.Stores, at store.Location, options Options) (*Snapshot, error) {
	switch {
	case t.Format == formatDelta:
		return delta.Open(ctx, stores, at, t.entries, options)
	case t.entries == nil:
		return iceberg.OpenFile(ctx, stores, at, options)
	}
	return iceberg.Open(ctx, stores, at, t.entries, options)
}

// Deleted finds the deleted rows among those from up to to of a table's file, within a memory budget.
// It returns a schema.Access.Deleted, which is nil if there are none.
func Deleted(ctx context.Context, stores *store.Stores, file formats.Object, part *schema.Part, from, to, memory int64) (func(first int64, marks []bool), error) {
	deleted, err := deletes.Search{Stores: stores, File: file, Part: part, From: from, To: to, Memory: memory}.Run(ctx)
	if err != nil || deleted.IsEmpty() {
		return nil, err
	}
	return deletes.Marker(deleted), nil
}
