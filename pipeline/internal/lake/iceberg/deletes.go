package iceberg

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"path"
	"slices"
	"sort"
	"strings"

	"github.com/cgmjob/cgmjob/internal/schema"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/snapshot"
)

// filePathID is the field id of file_path in a file of position deletes.
const filePathID = 2147483546

// scope is the data files that a delete may concern: those with one base name, or those of one
// partition, or with neither, all.
type scope struct{ file, partition string }

type scoped struct {
	schema.Delete
	scope scope
	// until is the last sequence number of a data file that it concerns.
	until int64
	// target is the path of the one data file that a vector concerns.
	target snapshot.Path
}

// deleteIndex orders a table's deletes by scope, and within one from new to old. Those that concern
// a data file are then a few runs, however many there are.
type deleteIndex struct {
	deletes []scoped
	scopes  map[scope]schema.Span
	homes   []string
}

func (t *table) readDeletes(ctx context.Context, manifests []manifest) (deleteIndex, error) {
	found := make([][]scoped, len(manifests))
	err := store.Each(ctx, len(manifests), func(ctx context.Context, i int) error {
		return t.readManifest(ctx, manifests[i], func(l listed) error {
			d, err := t.describeDelete(l)
			found[i] = append(found[i], d)
			return err
		})
	})
	if err != nil {
		return deleteIndex{}, err
	}
	x := deleteIndex{slices.Concat(found...), map[scope]schema.Span{}, t.shared.Homes}
	slices.SortStableFunc(x.deletes, func(a, b scoped) int {
		return cmp.Or(cmp.Compare(a.scope.file, b.scope.file), cmp.Compare(a.scope.partition, b.scope.partition), cmp.Compare(b.until, a.until))
	})
	keys := map[int32]bool{}
	for i, d := range x.deletes {
		span, known := x.scopes[d.scope]
		if span.To = i + 1; !known {
			span.From = i
		}
		x.scopes[d.scope], t.shared.Deletes = span, append(t.shared.Deletes, d.Delete)
		for _, id := range d.Keys {
			keys[id] = true
		}
	}
	for _, id := range slices.Sorted(maps.Keys(keys)) {
		if err := t.addKey(id); err != nil {
			return x, err
		}
	}
	return x, nil
}

func (t *table) describeDelete(l listed) (scoped, error) {
	f := &l.File
	d := scoped{Delete: schema.Delete{URL: l.at.URL(), Rows: f.Rows}, scope: scope{partition: l.partition.key()}, until: l.sequence}
	low, _ := lookUp(f.Lower, filePathID)
	high, _ := lookUp(f.Upper, filePathID)
	target := orZero(f.Referenced)
	switch {
	case orZero(f.Content) == holdsKeys:
		// Unlike positions, keys spare the rows of their own commit.
		d.Kind, d.Keys, d.until = schema.Equality, slices.Sorted(slices.Values(orZero(f.EqualityIDs))), l.sequence-1
		if len(d.Keys) == 0 {
			return d, errors.New("a file of equality deletes names no fields")
		}
		return d, nil
	case strings.EqualFold(f.Format, "PUFFIN"):
		d.Kind, d.Offset, d.Size, d.target = schema.Vector, orZero(f.Offset), orZero(f.Size), snapshot.ParsePath(target)
		if target == "" || f.Offset == nil || f.Size == nil {
			return d, errors.New("a deletion vector lacks its data file or its place")
		}
	case target != "":
		d.Kind = schema.Positions
	default:
		d.Kind = schema.Positions
		// Equal bounds name the one data file, unless their writer cut both short.
		if d.First, d.Last = t.between(string(low), string(high)); string(low) == string(high) && path.Ext(string(low)) == ".parquet" {
			target = string(low)
		}
	}
	if target != "" {
		d.scope = scope{file: path.Base(target)}
	}
	return d, nil
}

// concerning returns the deletes that may take rows from a data file.
func (x deleteIndex) concerning(l listed, name string) (spans []schema.Span) {
	if len(x.deletes) == 0 {
		return nil
	}
	newer := func(s scope) schema.Span {
		span := x.scopes[s]
		span.To = span.From + sort.Search(span.To-span.From, func(i int) bool { return x.deletes[span.From+i].until < l.sequence })
		return span
	}
	own := newer(scope{file: path.Base(name)})
	for i := own.From; i < own.To; i++ {
		if d := x.deletes[i]; d.Kind != schema.Vector || d.target.Names(name, x.homes) {
			spans = append(spans, schema.Span{From: i, To: i + 1})
		}
	}
	for _, s := range slices.Compact([]scope{{}, {partition: l.partition.key()}}) {
		if span := newer(s); span.From < span.To {
			spans = append(spans, span)
		}
	}
	return spans
}
