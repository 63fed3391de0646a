package delta

import (
	"bytes"
	"context"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/snapshot"
)

// OwnCommits names a table's commits, relative to its folder, so that it can be removed. It refuses a
// table to which anything but Commit has written.
func OwnCommits(ctx context.Context, folder store.Folder) ([]string, error) {
	entries, err := folder.Sub(LogFolder).Children(ctx)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, entry := range entries {
		if logName.MatchString(entry.Name) {
			names = append(names, LogFolder+"/"+entry.Name)
		}
	}
	return names, store.Each(ctx, len(names), func(ctx context.Context, i int) error {
		content, err := folder.Get(ctx, names[i])
		if err == nil && !bytes.HasPrefix(content, []byte(`{"commitInfo":{"engineInfo":"`+engine+`"`)) {
			return fault.Setupf("%s is in the way, and cgmjob deletes only what it wrote, even with --overwrite: "+
				"keep the same job and --output-format delta, or choose another --output", folder.Location.Join(names[i]))
		}
		return err
	})
}

// Latest returns the latest version of the table in a folder, which its log does not leave.
func Latest(ctx context.Context, folder store.Folder) (*snapshot.Snapshot, error) {
	entries, err := folder.Sub(LogFolder).Children(ctx)
	if err != nil {
		return nil, err
	}
	return Open(ctx, snapshot.Within{Folder: folder}, folder.Location, entries, snapshot.Options{})
}
