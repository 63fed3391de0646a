package ingest

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/store"
)

// Listing is the files of a job's sources.
type Listing struct {
	sources  []Source
	files    [][]file
	tables   [][]TableVersion
	skipped  []int // the files of each source that --where rules out unopened
	warnings []string
}

// List finds each source's files, in sorted order and each once. It fixes the version of each table.
func List(ctx context.Context, stores *store.Stores, sources []Source) (Listing, error) {
	listing := Listing{sources: sources, files: make([][]file, len(sources)), tables: make([][]TableVersion, len(sources))}
	l := newLister(stores)
	for i, source := range sources {
		if i == 0 {
			l.pinned = source.Pinned
		}
		var err error
		if listing.files[i], err = l.listSource(ctx, source); err != nil {
			return listing, err
		}
		listing.tables[i] = slices.SortedFunc(maps.Values(l.whole), func(a, b TableVersion) int { return strings.Compare(a.URL, b.URL) })
		listing.skipped = append(listing.skipped, len(l.skipped))
	}
	listing.warnings = l.warnings
	return listing, nil
}

func (l *lister) listSource(ctx context.Context, source Source) (files []file, err error) {
	l.source, l.whole = source, map[store.Location]TableVersion{}
	if l.screening, err = newScreening(source.Request); err != nil {
		return nil, err
	}
	for _, url := range source.URLs {
		found, err := l.list(ctx, url)
		if source.firstRelease {
			found = slices.DeleteFunc(found, func(f file) bool { return firstReleaseSkipped(f, url) })
		}
		if err != nil {
			return nil, err
		} else if files == nil {
			files = found
		} else {
			files = append(files, found...)
		}
	}
	if source.TableVersion != "" && len(l.opened) != 1 {
		return nil, fault.Inputf("--table-version needs the input to be one Delta or Iceberg table, and it has %d", len(l.opened))
	}
	slices.SortStableFunc(files, func(a, b file) int { return compareLocations(a.Location, b.Location) })
	files = slices.CompactFunc(files, func(a, b file) bool {
		same := compareLocations(a.Location, b.Location) == 0
		if same && a.Part != nil && b.Part != nil && a.Part.Table != b.Part.Table {
			err = fault.Inputf("%s belongs to two of the input's tables: read them in separate jobs", a.Location)
		}
		return same
	})
	if !source.Request.Detail.Literal {
		addFolderKeys(files)
	}
	return l.sift(files), err
}

// compareLocations orders locations as their text does.
func compareLocations(a, b store.Location) int {
	if a.Scheme == b.Scheme && a.Bucket == b.Bucket {
		return strings.Compare(a.Path, b.Path)
	}
	return strings.Compare(a.String(), b.String())
}

// Version changes whenever a file is added, removed or replaced, and with every commit to a table.
// Reports keep it, so for plain files it must stay the checksum of this very JSON.
func (l Listing) Version() (string, error) {
	hash, separator := xxh3.New(), "["
	var failure error
	add := func(identity ...any) {
		text, err := json.Marshal(identity)
		_, _ = hash.WriteString(separator + string(text)) // A hash cannot fail.
		failure, separator = cmp.Or(failure, err), ","
	}
	for source, files := range l.files {
		if l.sources[source].Unversioned {
			continue
		}
		for _, f := range files {
			add(source, f.Location.String(), f.Size, f.Version)
		}
		for _, table := range l.tables[source] {
			add(source, table)
		}
		if l.skipped[source] > 0 {
			add(source, l.skipped[source])
		}
	}
	_, _ = hash.WriteString("]")
	return fmt.Sprintf("%x", hash.Sum128().Bytes()), failure
}
