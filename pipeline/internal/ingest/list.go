package ingest

import (
	"context"
	"errors"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake"
)

// lister turns a job's URLs into files. It looks at each folder and table once, so that all the job's
// sources see one version of it.
type lister struct {
	stores *store.Stores
	pinned []TableVersion
	source Source                          // that is being listed
	whole  map[store.Location]TableVersion // the tables that it names, by their roots
	screening

	marks    map[store.Location]*folderMarks
	results  map[store.Location][]string // the tables of each unfinished result
	opened   map[store.Location]*openedTable
	warnings []string
}

func newLister(stores *store.Stores) *lister {
	return &lister{
		stores: stores, whole: map[store.Location]TableVersion{},
		marks: map[store.Location]*folderMarks{}, results: map[store.Location][]string{}, opened: map[store.Location]*openedTable{},
	}
}

// list returns the files that a URL names. A name that exists is taken literally, wildcards or not.
func (l *lister) list(ctx context.Context, url string) ([]file, error) {
	at, err := store.Parse(url)
	if err != nil {
		return nil, err
	}
	found, err := l.match(ctx, pattern{root: at})
	if p := parsePattern(at); err == nil && len(found) == 0 && p.segments != nil {
		found, err = l.match(ctx, p)
	}
	if err == nil && len(found) == 0 {
		err = fault.Inputf("%s: no such file, or no data file there (names that start with _ or . are skipped)", at)
	}
	return found, err
}

func (l *lister) match(ctx context.Context, p pattern) ([]file, error) {
	folder, err := l.stores.Open(ctx, p.root)
	if err != nil {
		return nil, err
	}
	if p.segments == nil {
		if entry, err := folder.Stat(ctx, ""); err == nil {
			return l.matchFile(ctx, file{Location: p.root, Size: entry.Size, Version: entry.Version})
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	} else if p.root.Local() && p.segments[0] != "**" {
		return l.matchLocally(ctx, p)
	}
	above, err := l.lookAbove(ctx, p.root, 0)
	if err != nil {
		return nil, err
	}
	if table := above.own(); table != nil && p.segments == nil {
		return l.readTable(ctx, p.root, table)
	}
	entries, err := folder.List(ctx)
	if err != nil {
		return nil, err
	}
	if p.segments == nil {
		if err := checkFolder(p.root, entries); err != nil {
			return nil, err
		}
	}
	return l.matchEntries(ctx, p, above, entries)
}

func (l *lister) matchFile(ctx context.Context, f file) ([]file, error) {
	if table := lake.FindFile(f.Location); table != nil {
		return l.readTable(ctx, f.Location, table)
	}
	above, err := l.lookAbove(ctx, f.Location, 1)
	if err != nil {
		return nil, err
	}
	files := []file{f}
	return files, l.checkInside(ctx, above, files)
}

// checkFolder refuses a folder whose files cannot be one table.
func checkFolder(root store.Location, entries []store.Entry) error {
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name
	}
	if slices.Contains(names, reportName) && slices.Contains(names, successName) {
		return fault.Inputf("%s is a whole result, whose tables have different columns: name one table's folder", root)
	}
	return formats.CheckFolder(root.String(), names)
}

// matchEntries picks from a listing. A wildcard may name a table whole, or reach into one.
func (l *lister) matchEntries(ctx context.Context, p pattern, above ancestry, entries []store.Entry) (found []file, err error) {
	marked := map[string]bool{} // the folders that may be tables or results
	for _, entry := range entries {
		if root, isTable := lake.Root(entry.Name); isTable && root != "" {
			marked[root] = true
		} else if base := path.Base(entry.Name); base == reportName || base == swapName || base == hudiName {
			marked[strings.TrimSuffix(path.Dir(entry.Name), "/"+hudiFolder)] = true
		}
	}
	// Files are checked together with those that have the same nearest such folder.
	groups, order := map[string][]file{}, []string{}
	join := func(folder string, files ...file) {
		if _, known := groups[folder]; !known {
			order = append(order, folder)
		}
		groups[folder] = append(groups[folder], files...)
	}
	for _, entry := range entries {
		if root, isTable := lake.Root(entry.Name); isTable && root != "" && ends(p.segments, strings.Split(root, "/")) {
			join(root)
		} else if takes(p.segments, strings.Split(entry.Name, "/")) {
			folder := path.Dir(entry.Name)
			for folder != "." && folder != "/" && !marked[folder] {
				folder = path.Dir(folder)
			}
			join(folder, file{Location: p.root.Join(entry.Name), Size: entry.Size, Version: entry.Version})
		}
	}
	for _, folder := range order {
		more, err := l.matchGroup(ctx, p, above, folder, groups[folder])
		if found = append(found, more...); err != nil {
			return found, err
		}
	}
	return found, nil
}

func (l *lister) matchGroup(ctx context.Context, p pattern, above ancestry, folder string, files []file) (_ []file, err error) {
	if folder != "." {
		if above, err = l.lookAbove(ctx, p.root.Join(folder), 0); err != nil {
			return nil, err
		}
		if table := above.own(); table != nil && ends(p.segments, strings.Split(folder, "/")) {
			return l.readTable(ctx, p.root.Join(folder), table)
		}
	}
	return files, l.checkInside(ctx, above, files)
}

// matchLocally descends one segment at a time, so that *.csv does not walk every folder beside it.
func (l *lister) matchLocally(ctx context.Context, p pattern) (found []file, err error) {
	literal := strings.NewReplacer("*", `\*`, "?", `\?`, "[", `\[`, `\`, `\\`).Replace(p.root.Path)
	names, err := filepath.Glob(path.Join(literal, p.segments[0]))
	if err != nil {
		return found, fault.Inputf("%s: %w", p.root.Join(path.Join(p.segments...)), err)
	}
	for _, match := range names {
		if name := filepath.Base(match); takes(p.segments[:1], []string{name}) {
			below := pattern{root: p.root.Join(name)}
			if len(p.segments) > 1 {
				below.segments = p.segments[1:]
			}
			more, err := l.match(ctx, below)
			if found = append(found, more...); err != nil {
				return found, err
			}
		}
	}
	return found, nil
}
