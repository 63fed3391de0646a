package records

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/records/linkage"
)

const (
	// A value is very common if more than manyRecords hold it, or more than severalRecords and a tenth of the rows.
	manyRecords    = 100
	severalRecords = 10
	// mostWarnings of each kind are told.
	mostWarnings = 5
)

type reviewArgs struct {
	Notable    partition.Table[byte]
	Pools      []string
	Rows, Most int64
}

type reviewed struct{ Commonest, Warnings partition.Table[byte] }

var review = partition.Define("link.review", func(t *partition.Task, in reviewArgs, out *reviewed) {
	commonest, placeholders := linkage.Review(t, in.Notable, in.Most)
	longest := 0
	for _, c := range commonest {
		longest = max(longest, len(c.Value.AppendText(nil)))
	}
	width := linkage.RowWidth(longest)
	var rows, warnings []byte
	for i, c := range commonest {
		if rows = c.AppendRow(rows, width); i < mostWarnings && in.isVeryCommon(c) && !c.Value.IsPlaceholder() {
			warnings = fmt.Appendf(warnings, "%s; if so common a value identifies nobody, pass --max-key-records with a smaller number, "+
				"and if it does, with a larger one\n", in.describe(c))
		}
	}
	for _, c := range placeholders[:min(len(placeholders), mostWarnings)] {
		warnings = fmt.Appendf(warnings, "%s; if it means null, pass --null '%s', or have --max-key-records ignore every common value\n",
			in.describe(c), c.Value.AppendText(nil))
	}
	out.Commonest.Wide(width).Put(t, rows)
	out.Warnings.Put(t, warnings)
})

// isVeryCommon is false once the user has said what is too common.
func (in reviewArgs) isVeryCommon(c linkage.Count) bool {
	return in.Most == 0 && (c.Records > manyRecords || c.Records > max(severalRecords, in.Rows/10))
}

func (in reviewArgs) describe(c linkage.Count) string {
	const longest = 80
	text := string(c.Value.AppendText(nil))
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "..."
	}
	return fmt.Sprintf("%d records have the value %s of the key %s, which puts them all in one cluster",
		c.Records, strconv.Quote(text), strconv.Quote(in.Pools[c.Value.Pool()]))
}
