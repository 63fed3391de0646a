package ingest

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/schema"
	"github.com/cgmjob/cgmjob/internal/store"
)

// Literally returns sources that are read as the first release read them.
func Literally(sources []Source) []Source {
	sources = slices.Clone(sources)
	for i := range sources {
		sources[i].Request.Detail.Literal, sources[i].firstRelease = true, true
	}
	return sources
}

// Misread says how the first release understood a file otherwise than a survey of the same listing
// does. It is empty if their layouts agree.
func (l Listing) Misread(ctx context.Context, stores *store.Stores, today Survey) (string, error) {
	l.sources, l.files = Literally(l.sources), slices.Clone(l.files)
	for i := range l.files {
		l.files[i] = slices.Clone(l.files[i])
	}
	then, err := l.Survey(ctx, stores)
	if fault.KindOf(err) == fault.BadInput {
		return "it read a file in a way that is no longer possible", nil
	} else if err != nil {
		return "", err
	}
	for i, source := range today.Sources {
		now, before := today.files[source.Files], then.files[then.Sources[i].Files]
		for k := range min(len(now), len(before)) {
			if how := difference(before[k].Layout, now[k].Layout, source.Request, i == 0); how != "" {
				return fmt.Sprintf("in %s, it %s", now[k].Location, how), nil
			}
		}
	}
	return "", nil
}

// lostEdges reports whether a file's float32 for a threshold is below the threshold itself.
func lostEdges(request formats.Request, l layout) bool {
	for c, declared := range l.Chosen.Selection.Types {
		for _, text := range request.Columns[c].Thresholds {
			if x, err := strconv.ParseFloat(text, 64); err == nil && declared.Kind == schema.Float32 && float64(float32(x)) < x {
				return true
			}
		}
	}
	return false
}

// firstReleaseSkipped reports whether a file lies in a folder such as _day=1 that the URL does not name.
func firstReleaseSkipped(f file, url string) bool {
	return strings.Count(f.Location.Path, "/_") > strings.Count(url, "/_")
}

func difference(then, now layout, request formats.Request, decidesTypes bool) string {
	switch a, b := then.Detail.Dialect, now.Detail.Dialect; {
	case then.Format != now.Format:
		return fmt.Sprintf("took %s for %s", now.Format, then.Format)
	case !slices.EqualFunc(then.Columns, now.Columns, func(x, y formats.Found) bool { return x.Position == y.Position }):
		return fmt.Sprintf("read the columns %s, and not %s", columnNames(then), columnNames(now))
	case a.Separator != b.Separator || a.Start != b.Start:
		return "found another separator or first row"
	case lostEdges(request, now):
		return "compared float32 weights with a threshold that was not rounded to them"
	case decidesTypes && !slices.Equal(then.Columns, now.Columns):
		return "took nulls, comments or numbers for string ids"
	}
	return ""
}
