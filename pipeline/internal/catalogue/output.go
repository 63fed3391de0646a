package catalogue

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake"
	"github.com/cgmjob/cgmjob/pipeline/internal/report"
	"github.com/cgmjob/cgmjob/pipeline/internal/results"
	"github.com/cgmjob/cgmjob/pipeline/internal/spec"
)

// ClaimOutput decides what the job of a resolved spec may do with its output. It returns the files of the result
// that it will replace, or says that its own result is there already. For stale, see Order.Reconsider.
func ClaimOutput(ctx context.Context, output store.Folder, s spec.Spec, inputVersion string, stale bool) (old []string, finished bool, err error) {
	definition, err := Named(s.Job)
	if err != nil {
		return nil, false, err
	}
	found, err := report.Find(ctx, output)
	if err != nil {
		return nil, false, err
	}
	ours := map[string]bool{}
	if found != nil {
		same := found.JobID == s.ID() && found.Input.Version == inputVersion && (!stale || !report.ReadLiterally(found))
		if same {
			if finished, err = report.Whole(ctx, found, output); finished || err != nil {
				return nil, err == nil, err
			}
		} else if !s.Overwrite {
			return nil, false, fault.Setupf("%s holds the result of other input or options: pass --overwrite to replace it", output.Location)
		}
		for _, part := range report.Parts(found) {
			if ours[part.Path] = true; found.OutputFormat != results.Delta {
				old = append(old, part.Path)
			}
		}
	} else if _, err := output.Stat(ctx, results.SuccessName); err == nil {
		return nil, false, foreign(output, results.SuccessName)
	} else if !errors.Is(err, fs.ErrNotExist) {
		return nil, false, err
	}
	tables := slices.Clone(definition.Tables)
	if found != nil && found.OutputFormat == results.Delta {
		tables = slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(tables, maps.Keys(found.Tables)))))
	}
	claims := make([][]string, len(tables))
	err = store.Each(ctx, len(tables), func(ctx context.Context, i int) (err error) {
		c := claim{output, tables[i], ours, slices.Contains(definition.Tables, tables[i]), spec.OutputFormat(s) == results.Delta}
		if claims[i], err = c.history(ctx); found == nil && len(claims[i]) > 0 && !s.Overwrite {
			return fault.Setupf("%s holds a Delta table of an earlier result: pass --overwrite to replace it", output.Location.Join(tables[i]))
		}
		return err
	})
	return slices.Concat(append(claims, old)...), false, err
}

// claim is a table's folder, of the new result or the old.
type claim struct {
	output store.Folder
	table  string
	// reported are the old result's parts.
	reported map[string]bool
	// written says that the new result has the table, and delta that it has Delta tables.
	written, delta bool
}

// history refuses a folder in which others' files are in the way. It returns the files of an earlier
// Delta table, unless the new result is one more commit to that.
func (c claim) history(ctx context.Context) (files []string, err error) {
	if _, err := c.output.Stat(ctx, c.table); err == nil {
		return nil, foreign(c.output, c.table)
	}
	table := lake.Output{Folder: c.output.Sub(c.table)}
	entries, err := table.Folder.List(ctx)
	if err != nil {
		return nil, err
	}
	logged := slices.ContainsFunc(entries, func(e store.Entry) bool { _, found := lake.Root(e.Name); return found })
	for _, entry := range entries {
		switch name := path.Join(c.table, entry.Name); {
		case results.IsDeltaPart(entry.Name):
			files = append(files, name)
		case strings.HasPrefix(entry.Name, "part-") && !c.reported[name] && c.written && (!logged || !c.delta):
			return nil, foreign(c.output, name)
		}
	}
	switch {
	case logged && c.written && c.delta:
		return nil, table.Check(ctx)
	case c.written && c.delta:
		return nil, nil
	case !logged:
		return files, nil
	}
	commits, err := table.Commits(ctx)
	for _, name := range commits {
		files = append(files, path.Join(c.table, name))
	}
	return files, err
}

func foreign(output store.Folder, name string) error {
	return fault.Setupf("%s is in the way, and cgmjob deletes only what it wrote, even with --overwrite: move it, or choose another --output", output.Location.Join(name))
}
