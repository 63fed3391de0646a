package results

import (
	"context"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake"
)

// Delta is the output format in which each table is a Delta table.
const Delta = "delta"

var deltaPart = regexp.MustCompile(`^part-\d{5}-[0-9a-f]{16}\.parquet$`)

// IsDeltaPart reports whether a file in a table's folder is named like the parts of a Delta result.
// Those of earlier versions are in no report.
func IsDeltaPart(name string) bool { return deltaPart.MatchString(name) }

// commit gives each Delta table its new parts. Its readers see the old rows until then.
func (s storedSwap) commit(ctx context.Context) error {
	tables := slices.Sorted(maps.Keys(s.Commits))
	return store.Each(ctx, len(tables), func(ctx context.Context, i int) error {
		return lake.Output{Folder: s.output.Sub(tables[i])}.Commit(ctx, s.Commits[tables[i]], s.stands)
	})
}

// DeltaFlaws says how the latest version of a result's Delta table differs from its parts.
func DeltaFlaws(ctx context.Context, output store.Folder, table string, parts []string) (flaws []string, err error) {
	latest, err := lake.Output{Folder: output.Sub(table)}.Latest(ctx)
	if fault.KindOf(err) == fault.BadInput {
		return []string{err.Error()}, nil
	} else if err != nil {
		return nil, err
	}
	unseen := map[string]bool{}
	for _, part := range parts {
		unseen[part] = true
	}
	for _, f := range latest.Files {
		name := strings.TrimPrefix(strings.TrimPrefix(f.Location.Path, output.Location.Path), "/")
		if !unseen[name] {
			flaws = append(flaws, name+" is in the Delta table, and not in the report")
		} else if delete(unseen, name); len(f.Part.Deletes) > 0 {
			flaws = append(flaws, name+" has deleted rows")
		}
	}
	for _, name := range slices.Sorted(maps.Keys(unseen)) {
		flaws = append(flaws, name+" is in the report, and not in the Delta table")
	}
	return flaws, nil
}
