package report

import (
	"context"
	"path"
	"slices"

	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/ingest"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake"
	"github.com/cgmjob/cgmjob/pipeline/internal/results"
)

// TableVersion is a Delta or Iceberg table, at the version that a job read.
type TableVersion = ingest.TableVersion

// describeTables lists the tables of a job's sources, each once.
func describeTables(sources []ingest.Surveyed) (tables []TableVersion) {
	for _, source := range sources {
		for _, table := range source.Tables {
			if !slices.Contains(tables, table) {
				tables = append(tables, table)
			}
		}
	}
	return tables
}

// Commits returns what each table of a Delta result holds, or nil for another format.
func Commits(r *Report) map[string]lake.Content {
	if r.OutputFormat != results.Delta {
		return nil
	}
	commits := map[string]lake.Content{}
	for name, table := range r.Tables {
		var content lake.Content
		for _, column := range table.Columns {
			content.AddColumn(column.Name, column.Type)
		}
		for _, part := range table.Parts {
			content.AddFile(path.Base(part.Path), part.Rows, part.Bytes)
		}
		commits[name] = content
	}
	return commits
}

// hasLogs reports whether each table of a Delta result still has its log.
func hasLogs(ctx context.Context, r *Report, output store.Folder) (bool, error) {
	for name := range Commits(r) {
		if found, err := (lake.Output{Folder: output.Sub(name)}).Exists(ctx); !found || err != nil {
			return false, err
		}
	}
	return true, nil
}

// DeltaFlaws says how the tables of a Delta result differ from its report.
func DeltaFlaws(ctx context.Context, r *Report, output store.Folder) (flaws []string, err error) {
	for name := range Commits(r) {
		var parts []string
		for _, part := range r.Tables[name].Parts {
			parts = append(parts, part.Path)
		}
		found, err := results.DeltaFlaws(ctx, output, name, parts)
		if flaws = append(flaws, found...); err != nil {
			return nil, err
		}
	}
	slices.Sort(flaws)
	return flaws, nil
}
