package delta

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/cgmjob/cgmjob/internal/schema"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/snapshot"
)

// exactDigits is what survives a float, through which some writers pass a decimal's bounds.
const exactDigits = 15

func countStats(rows int64) string { return `{"numRecords":` + strconv.FormatInt(rows, 10) + "}" }

// chooseBounded finds the wanted columns whose statistics can be trusted.
func (c *columns) chooseBounded(fields []field, prefix string, physical []string, wanted func(string) bool) {
	for _, f := range fields {
		l := logged{prefix + f.Name, append(slices.Clone(physical), c.physical(f)), kinds[f.Type.Type]}
		if precision, _, ok := snapshot.Decimal(f.Type.Type); ok && precision <= exactDigits {
			l.kind = schema.Decimal
		}
		switch {
		case l.kind == schema.Struct:
			c.chooseBounded(f.Type.Fields, l.name+".", l.physical, wanted)
		case l.kind == schema.Other || l.kind == schema.Binary:
		case l.kind != schema.Int && len(f.Metadata.TypeChanges) > 0: // Old bounds are in the old type.
		case wanted(l.name):
			c.bounded = append(c.bounded, l)
		}
	}
}

// readStats sets a part's rows and bounds. Statistics are optional, so those that cannot be read are left
// out. So is a count of 0, since nothing would ever open the file to check it.
func (c *columns) readStats(text string, part *schema.Part) {
	// Writers mostly put the count first, which spares parsing the rest.
	if rest, ok := strings.CutPrefix(text, `{"numRecords":`); ok && len(c.bounded) == 0 {
		if rows, err := strconv.ParseUint(rest[:max(strings.IndexAny(rest, ",}"), 0)], 10, 63); err == nil && rows > 0 {
			part.Rows = int64(rows)
			return
		}
	}
	var stats struct {
		NumRecords                      *int64
		MinValues, MaxValues, NullCount json.RawMessage
	}
	if json.Unmarshal([]byte(text), &stats) != nil {
		return
	}
	if stats.NumRecords != nil && *stats.NumRecords > 0 {
		part.Rows = *stats.NumRecords
	}
	for _, l := range c.bounded {
		nulls := string(l.find(stats.NullCount))
		b := schema.Bounds{Column: l.name, NoNulls: nulls == "0", AllNull: part.Rows > 0 && nulls == strconv.FormatInt(part.Rows, 10)}
		b.Min, b.HasMin = l.bound(l.find(stats.MinValues), false)
		b.Max, b.HasMax = l.bound(l.find(stats.MaxValues), true)
		part.Bounds = append(part.Bounds, b)
	}
}

func (l logged) find(value json.RawMessage) json.RawMessage {
	for _, name := range l.physical {
		var fields map[string]json.RawMessage
		if json.Unmarshal(value, &fields) != nil {
			return nil
		}
		value = fields[name]
	}
	return value
}

// bound spells a bound. Writers cut strings short, and times down to milliseconds, so it widens those.
func (l logged) bound(value json.RawMessage, upper bool) (string, bool) {
	text := string(value)
	if text == "" || text == "null" || text[0] == '"' && json.Unmarshal(value, &text) != nil {
		return "", false
	}
	switch l.kind {
	case schema.String:
		if upper {
			text += string(utf8.MaxRune)
		}
		// A cut may split a surrogate pair, which then decodes as another character.
		return text, !strings.ContainsRune(text, utf8.RuneError)
	case schema.Timestamp:
		for _, layout := range []string{time.RFC3339Nano, "2006-01-02T15:04:05", time.DateTime} {
			if moment, err := time.Parse(layout, text); err == nil {
				if upper {
					moment = moment.Add(time.Millisecond)
				}
				return moment.UTC().Format(time.RFC3339Nano), true
			}
		}
		return "", false
	case schema.Float32:
		x, err := strconv.ParseFloat(text, 32)
		return strconv.FormatFloat(x, 'g', -1, 64), err == nil && text != "NaN"
	}
	return text, text != "NaN"
}
