package lake

import (
	"context"

	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/delta"
)

// Content is the columns and files that a commit gives a Delta table. It survives JSON.
type Content = delta.Content

// Output is a folder that is, or is to be, a Delta table of a result.
type Output struct{ Folder store.Folder }

// Exists reports whether there is a log.
func (o Output) Exists(ctx context.Context) (bool, error) {
	return o.Folder.Sub(delta.LogFolder).HasAny(ctx)
}

// Latest returns the table's latest version.
func (o Output) Latest(ctx context.Context) (*Snapshot, error) { return delta.Latest(ctx, o.Folder) }

// Check refuses a table that cgmjob did not make, or can no longer write.
func (o Output) Check(ctx context.Context) error { return delta.CheckWritable(ctx, o.Folder) }

// Commit replaces the table's rows by the content in one commit, unless that was done already. Guard
// is asked last thing before, and can call it off.
func (o Output) Commit(ctx context.Context, content Content, guard func(context.Context) error) error {
	return delta.Commit(ctx, o.Folder, content, guard)
}

// Commits names the log's files, relative to the folder. It refuses a table to which others have written.
func (o Output) Commits(ctx context.Context) ([]string, error) {
	return delta.OwnCommits(ctx, o.Folder)
}
