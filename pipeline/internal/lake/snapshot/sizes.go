package snapshot

import (
	"context"
	"errors"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/store"
)

const (
	// listedFrom is how many files in a folder of a bucket make listing it cheaper than asking for each.
	listedFrom = 8
	pageKeys   = 1000
)

// Measure sorts the files and asks the store for their sizes, which metadata may have wrong. It
// refuses a table that has lost one, or that names a file which may not be touched.
func (s *Snapshot) Measure(ctx context.Context, stores *store.Stores) error {
	root := s.Root
	slices.SortFunc(s.Files, func(a, b File) int { return strings.Compare(a.Location.Path, b.Location.Path) })
	if !root.Local() {
		if err := s.measureByListing(ctx, stores, root); err != nil {
			return err
		}
	}
	for _, d := range s.Table.Deletes {
		if at, err := store.Parse(d.URL); err == nil {
			if err := stores.Allow.Check(at); err != nil {
				return err
			}
		}
	}
	const run = 256 // of local files are not worth a goroutine each
	step := 1
	if root.Local() {
		step = run
	}
	return store.Each(ctx, (len(s.Files)+step-1)/step, func(ctx context.Context, i int) error {
		for j := i * step; j < min((i+1)*step, len(s.Files)); j++ {
			if err := s.Files[j].measure(ctx, stores); err != nil {
				return err
			}
		}
		return nil
	})
}

func (f *File) measure(ctx context.Context, stores *store.Stores) error {
	if f.Size > 0 {
		return nil
	}
	folder, err := stores.Open(ctx, f.Location)
	if err != nil {
		return err
	}
	entry, err := folder.Stat(ctx, "")
	if errors.Is(err, fs.ErrNotExist) {
		return Missing(f.Location)
	} else if err == nil && entry.Size == 0 {
		return fault.Inputf("%s is damaged: it is a data file of a table, and is empty", f.Location)
	}
	f.Size, f.Version = entry.Size, entry.Version
	return err
}

// measureByListing lists the crowded folders side by side. If files are spread too thinly for that,
// it lists the whole table, whose pages come one after another.
func (s *Snapshot) measureByListing(ctx context.Context, stores *store.Stores, root store.Location) error {
	counts := map[string]int{}
	for _, f := range s.Files {
		if root.Contains(f.Location) {
			counts[path.Dir("/"+f.Location.Path)]++
		}
	}
	var folders []string
	requests := 0
	for folder, files := range counts {
		if files < listedFrom {
			requests += files
		} else {
			folders, requests = append(folders, folder), requests+1
		}
	}
	list := store.Folder.Children
	if requests/store.Concurrency > 8+4*len(s.Files)/pageKeys {
		folders, list = []string{"/" + root.Path}, store.Folder.List
	}
	return store.Each(ctx, len(folders), func(ctx context.Context, i int) error {
		at := root
		at.Path = folders[i][1:]
		folder, err := stores.Open(ctx, at)
		if err != nil {
			return err
		}
		entries, err := list(folder, ctx)
		for _, entry := range entries {
			file := at.Join(entry.Name)
			j, found := slices.BinarySearchFunc(s.Files, file.Path, func(f File, name string) int { return strings.Compare(f.Location.Path, name) })
			if found && s.Files[j].Location == file && !strings.HasSuffix(entry.Name, "/") {
				s.Files[j].Size, s.Files[j].Version = entry.Size, entry.Version
			}
		}
		return err
	})
}
