package delta

import (
	"context"
	"slices"
	"strconv"

	"github.com/zeebo/xxh3"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/schema"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/snapshot"
)

// readerFeatures are those that are honoured, or that change only columns which no job can read.
var readerFeatures = []string{
	"columnMapping", "deletionVectors", "timestampNtz", "typeWidening", "typeWidening-preview", "v2Checkpoint", "vacuumProtocolCheck",
	"variantType", "variantType-preview", "variantShredding", "variantShredding-preview",
}

// Open returns a version of the table at root, whose log holds the given entries.
//
// It reads the log twice, from its newest commit back: for the schema, and then for the files. So it
// never holds a file's statistics, which can be a hundred times as large as the rest.
func Open(ctx context.Context, stores snapshot.Opener, root store.Location, entries []store.Entry, options snapshot.Options) (*snapshot.Snapshot, error) {
	l, err := openLog(ctx, stores, root, entries, options.Version)
	if err != nil {
		return nil, err
	}
	rules, about, err := l.heads(ctx)
	if err != nil {
		return nil, err
	}
	c, err := readColumns(rules, about, options.Bounded)
	if err != nil {
		return nil, fault.Inputf("the Delta table at %s: %w", root, err)
	}
	s := &snapshot.Snapshot{Root: root, Version: strconv.FormatInt(l.version, 10), Table: &c.table, Mapped: c.mapped}
	return s, l.live(ctx, func(at store.Location, add *fileAction) error {
		part := c.describe(add)
		s.Files = append(s.Files, snapshot.File{Location: at, Part: part})
		if add.DeletionVector == nil || add.DeletionVector.Cardinality == 0 {
			return nil
		}
		deleted, err := add.DeletionVector.resolve(root)
		part.Deletes = []schema.Span{{From: len(s.Table.Deletes), To: len(s.Table.Deletes) + 1}}
		s.Table.Deletes = append(s.Table.Deletes, deleted)
		return err
	})
}

// heads returns the newest protocol and metadata, unless they need what is not understood.
func (l *log) heads(ctx context.Context) (rules *protocol, about *metadata, err error) {
	keep := func(a *action) error {
		if rules == nil {
			rules = a.Protocol
		}
		if about == nil {
			about = a.Metadata
		}
		return nil
	}
	for i := 0; i <= len(l.commits) && err == nil && (rules == nil || about == nil); i++ {
		if i < len(l.commits) {
			err = l.readJSON(ctx, l.commits[i], true, keep)
		} else {
			err = l.readCheckpoint(ctx, true, keep)
		}
	}
	switch {
	case err != nil:
		return nil, nil, err
	case rules == nil || about == nil:
		return nil, nil, fault.Inputf("the log of the Delta table at %s is damaged: it lacks a protocol or a metaData action", l.root)
	case rules.MinReaderVersion > 3:
		return nil, nil, l.unsupported("reader version " + strconv.FormatInt(rules.MinReaderVersion, 10))
	case about.Format.Provider != "parquet":
		return nil, nil, l.unsupported("the file format " + strconv.Quote(about.Format.Provider))
	}
	for _, feature := range rules.ReaderFeatures {
		if !slices.Contains(readerFeatures, feature) {
			return nil, nil, l.unsupported("the feature " + feature)
		}
	}
	// These bind only writers, but let a coordinator hold back commits from the folder.
	for _, feature := range []string{"coordinatedCommits-preview", "managedCommit-preview"} {
		if slices.Contains(rules.WriterFeatures, feature) {
			return nil, nil, l.unsupported("the feature " + feature)
		}
	}
	return rules, about, nil
}

func (l *log) unsupported(what string) error {
	return fault.Inputf("the Delta table at %s needs %s, which cgmjob does not understand: export its rows with an engine that does", l.root, what)
}

// live calls use on each file of the version. A file is known by its path and its deletion vector,
// since a commit that deletes rows removes the path and adds it again. Only a path's newest add counts,
// even once that is removed.
func (l *log) live(ctx context.Context, use func(store.Location, *fileAction) error) error {
	added, removed := map[xxh3.Uint128]bool{}, map[xxh3.Uint128]bool{}
	key := func(f *fileAction) (path, file xxh3.Uint128) {
		name := f.Path // One that cannot be resolved does no harm unless it is live.
		if at, err := locate(l.root, f.Path); err == nil {
			name = at.String()
		}
		return xxh3.HashString128(name), xxh3.HashString128(name + "\x00" + f.DeletionVector.id())
	}
	var removing []xxh3.Uint128
	apply := func(a *action) error {
		if a.Remove != nil {
			_, file := key(a.Remove)
			removing = append(removing, file)
		}
		if a.Add == nil {
			return nil
		}
		path, file := key(a.Add)
		newest := !added[path]
		if added[path] = true; !newest || removed[file] {
			return nil
		}
		at, err := locate(l.root, a.Add.Path)
		if err != nil {
			return err
		}
		return use(at, a.Add)
	}
	for _, c := range l.commits {
		if err := l.readJSON(ctx, c, false, apply); err != nil {
			return err
		}
		for _, k := range removing {
			removed[k] = true
		}
		removing = removing[:0]
	}
	return l.readCheckpoint(ctx, false, apply)
}
