package ingest

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake"
)

// The file that marks a Hudi table.
const hudiFolder, hudiName = ".hoodie", "hoodie.properties"

// folderMarks say what a folder is. One that may not be read has none.
type folderMarks struct {
	at    store.Location
	table *lake.Table
	hudi  bool
}

// ancestry is the folders that hold an input, the nearest first. A link may lead into a table, so
// they are those above the input's real path.
type ancestry struct {
	named, real store.Location
	folders     []*folderMarks
}

// own returns the table that the input itself is, or nil.
func (a ancestry) own() *lake.Table {
	if len(a.folders) == 0 || a.folders[0].at != a.real {
		return nil
	}
	return a.folders[0].table
}

// place is the real location of a file of the input.
func (a ancestry) place(f store.Location) store.Location {
	return a.real.Join(f.Path[len(a.named.Path):])
}

// lookAbove examines an input and the folders above it, all at once, less the first few.
func (l *lister) lookAbove(ctx context.Context, input store.Location, skip int) (ancestry, error) {
	a := ancestry{named: input, real: input}
	if input.Local() {
		// A file that is a link counts where the link lies, as it does for a table's log.
		folder, name := input.Path, ""
		if skip > 0 {
			folder, name = path.Split(folder)
		}
		if real, err := filepath.EvalSymlinks(folder); err == nil {
			a.real.Path = path.Join(filepath.ToSlash(real), name)
		}
	}
	var fresh []*folderMarks
	for at, found, depth := a.real, true, 0; found; depth++ {
		if depth >= skip && l.marks[at] == nil {
			l.marks[at] = &folderMarks{at: at}
			fresh = append(fresh, l.marks[at])
		}
		if depth >= skip {
			a.folders = append(a.folders, l.marks[at])
		}
		at, found = parent(at)
	}
	// The folder above the input's files may be a result.
	result, _ := parent(a.real)
	if skip > 0 {
		result, _ = parent(result)
	}
	return a, store.Each(ctx, 2*len(fresh)+1, func(ctx context.Context, i int) error {
		if i == 2*len(fresh) {
			_, err := l.unfinishedTables(ctx, result)
			return err
		}
		marks := fresh[i/2]
		folder, err := l.stores.Open(ctx, marks.at)
		if err == nil && i%2 == 0 {
			marks.table, err = lake.Find(ctx, folder)
			if marks.at == a.real {
				return err // Its log decides which of its files count.
			}
		} else if err == nil {
			_, err = folder.Stat(ctx, hudiFolder+"/"+hudiName)
			marks.hudi = err == nil
		}
		return passOver(err)
	})
}

// passOver forgives a folder above the input that may not be read, or that only looks like a table.
func passOver(err error) error {
	for _, excuse := range []error{fs.ErrNotExist, fs.ErrPermission, fault.ErrDenied, store.ErrNotAllowed, lake.ErrForeign} {
		if errors.Is(err, excuse) {
			return nil
		}
	}
	return err
}

// checkInside refuses files that a table or a result above them does not vouch for.
func (l *lister) checkInside(ctx context.Context, above ancestry, files []file) error {
	if l.source.firstRelease {
		return nil // It did not look.
	}
	for _, f := range files {
		// A result that lies deeper in the input was found by its report, and has an ancestry of its own.
		if strings.Count(strings.Trim(f.Location.Path[len(above.named.Path):], "/"), "/") > 1 {
			continue
		}
		folder, _ := parent(above.place(f.Location))
		if err := l.checkFinished(ctx, folder); err != nil {
			return err
		}
	}
	nearest := slices.IndexFunc(above.folders, func(m *folderMarks) bool { return m.table != nil || m.hudi })
	if nearest < 0 {
		return nil
	}
	marks := above.folders[nearest]
	for i := range files {
		place := above.place(files[i].Location)
		if besideTable(place.Path[len(marks.at.Path):]) {
			continue
		} else if marks.table == nil {
			l.warnOfHudi(marks.at)
			return nil
		}
		table, err := l.open(ctx, marks.at, marks.table)
		if err != nil && marks.at != above.real {
			return passOver(err)
		} else if err == nil {
			err = l.checkLive(ctx, &files[i], place, table)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// besideTable reports whether a name in a table's folder is hidden from the table, as a user's own files there are.
func besideTable(name string) bool {
	first, _, _ := strings.Cut(strings.TrimPrefix(name, "/"), "/")
	return hidden(first) && first != "_delta_log" && first != "_change_data"
}

func (l *lister) warnOfHudi(table store.Location) {
	warning := fmt.Sprintf("the input lies in the Hudi table at %s, whose files may include deleted and replaced rows: "+
		"export the table's current rows, and give those as --input", table)
	if !slices.Contains(l.warnings, warning) {
		l.warnings = append(l.warnings, warning)
	}
}
