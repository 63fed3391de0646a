package iceberg

import (
	"encoding/hex"
	"fmt"
	"math/big"
	"reflect"
	"slices"
	"strconv"
	"time"

	"github.com/twmb/avro"
	"github.com/twmb/avro/ocf"

	"github.com/cgmjob/cgmjob/internal/schema"
)

const secondsPerDay = 24 * 60 * 60

type partitionSpec struct {
	ID     int32            `json:"spec-id"`
	Fields []partitionField `json:"fields"`
}

type partitionField struct {
	SourceID  int32  `json:"source-id"`
	Transform string `json:"transform"`
}

// partitionLayout is how one manifest stores its spec's values: in the spec's order, under names that Avro allows.
type partitionLayout struct {
	partitionSpec
	stored []avro.SchemaField
}

// partition is a file's values, each nil, or a bool, int64, float64, string, []byte or *big.Rat.
type partition struct {
	*partitionLayout
	values []any
}

func (t *table) partitionLayout(m manifest, r *ocf.Reader) (*partitionLayout, error) {
	id := orZero(m.SpecID)
	if own, err := strconv.ParseInt(string(r.Metadata()["partition-spec-id"]), 10, 32); m.SpecID == nil && err == nil {
		id = int32(own)
	}
	i := slices.IndexFunc(t.metadata.PartitionSpecs, func(s partitionSpec) bool { return s.ID == id })
	if i < 0 {
		return nil, fmt.Errorf("the table has no partition spec %d", id)
	}
	layout := &partitionLayout{t.metadata.PartitionSpecs[i], fieldsUnder(fieldsUnder(r.Schema().Root().Fields, "data_file"), "partition")}
	if len(layout.stored) != len(layout.Fields) {
		return nil, fmt.Errorf("it has %d partition values, for a spec of %d", len(layout.stored), len(layout.Fields))
	}
	return layout, nil
}

func fieldsUnder(fields []avro.SchemaField, name string) []avro.SchemaField {
	for _, f := range fields {
		if f.Name == name {
			return notNull(f.Type).Fields
		}
	}
	return nil
}

func notNull(node avro.SchemaNode) avro.SchemaNode {
	for _, branch := range node.Branches {
		if branch.Type != "null" {
			return branch
		}
	}
	return node
}

// read undoes Avro's logical types, since writers differ in which they declare.
func (l *partitionLayout) read(stored map[string]any) partition {
	p := partition{l, make([]any, len(l.stored))}
	for i, f := range l.stored {
		switch v := stored[f.Name].(type) {
		case int32:
			p.values[i] = int64(v)
		case float32:
			p.values[i] = float64(v)
		case time.Duration:
			p.values[i] = v.Microseconds()
		case time.Time:
			switch notNull(f.Type).LogicalType {
			case "date":
				p.values[i] = v.Unix() / secondsPerDay
			case "timestamp-nanos", "local-timestamp-nanos":
				p.values[i] = v.UnixNano()
			default:
				p.values[i] = v.UnixMicro()
			}
		default:
			if p.values[i] = v; v != nil && reflect.TypeOf(v).Kind() == reflect.Array {
				fixed := make([]byte, reflect.TypeOf(v).Len())
				reflect.Copy(reflect.ValueOf(fixed), reflect.ValueOf(v))
				p.values[i] = fixed
			}
		}
	}
	return p
}

// key is equal for the files of one partition. It is empty for a spec that does not partition.
func (p partition) key() string {
	if !slices.ContainsFunc(p.Fields, func(f partitionField) bool { return f.Transform != "void" }) {
		return ""
	}
	key := fmt.Append(nil, p.ID)
	for _, value := range p.values {
		switch v := value.(type) {
		case string:
			key = strconv.AppendQuote(key, v)
		case []byte:
			key = hex.AppendEncode(append(key, ' '), v)
		default:
			key = fmt.Append(key, " ", v)
		}
	}
	return string(key)
}

// constants are the columns that the table is partitioned by as they are.
func (p partition) constants(leaves map[int32]leaf) (constants []schema.Constant, err error) {
	for i, f := range p.Fields {
		l, known := leaves[f.SourceID]
		if f.Transform != "identity" || !known {
			continue
		}
		value := schema.Value{Null: true}
		switch v := p.values[i].(type) {
		case nil:
		case *big.Rat:
			value = schema.Value{Text: v.FloatString(l.scale)}
		case int64:
			value = schema.Value{Text: l.spellInt(v, notNull(p.stored[i].Type).Type == "int")}
		case []byte:
			text, ok := l.spell(v)
			if value = (schema.Value{Text: text}); !ok {
				return nil, fmt.Errorf("the partition value %x does not fit the column %s", v, l.name)
			}
		default:
			value = schema.Value{Text: fmt.Sprint(v)}
		}
		constants = append(constants, schema.Constant{Column: l.name, Value: value})
	}
	return constants, nil
}

var periods = map[string]struct{ years, months, days, hours int }{"year": {years: 1}, "month": {months: 1}, "day": {days: 1}, "hour": {hours: 1}}

// period returns the first and last moment of a partition by the year, month, day or hour of a field.
func (p partition) period(id int32) (first, last time.Time, found bool) {
	for i, f := range p.Fields {
		// Early writers rounded moments before 1970 the wrong way, which also put some in period 0.
		n, known := p.values[i].(int64)
		if step, timed := periods[f.Transform]; timed && f.SourceID == id && known && n > 0 {
			start := func(n int) time.Time {
				return time.Date(1970+n*step.years, time.Month(1+n*step.months), 1+n*step.days, n*step.hours, 0, 0, 0, time.UTC)
			}
			return start(int(n)), start(int(n) + 1).Add(-time.Microsecond), true
		}
	}
	return first, last, false
}
