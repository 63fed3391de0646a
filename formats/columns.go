package formats

import (
	"context"
	"errors"
	"hash/fnv"
	"slices"
	"strconv"
	"strings"

	"github.com/cgmjob/cgmjob/formats/internal/table"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/keyed"
)

// choice is what choosing a file's columns showed, besides where they are.
type choice struct {
	// Heading is the same for files that name the same columns, in any order. It is 0 without a header.
	Heading uint32 `json:"heading,omitempty"`
	// Recognised and WellKnown are as in table.Heading.
	Recognised bool `json:"recognised,omitempty"`
	WellKnown  bool `json:"well_known,omitempty"`
	// Integers, Pointed and Times have a bit for each requested column. See table.Column.
	Integers uint32 `json:"integers,omitempty"`
	Pointed  uint32 `json:"pointed,omitempty"`
	Times    uint32 `json:"times,omitempty"`
	// WholeKeys has a bit for each key that starts with integers, and PointedKeys for each whose first
	// values, if any, are all spelled like 7.0. With both bits, that is read as 7.
	WholeKeys   uint32 `json:"whole_keys,omitempty"`
	PointedKeys uint32 `json:"pointed_keys,omitempty"`
	// Linked says that the second id is named as a parent or a next. See table.StandIns.
	Linked bool `json:"linked,omitempty"`
	// Kinds has an entry for each id column, if ids are delivered as KIND:ID.
	Kinds []table.KindSource `json:"kinds,omitempty"`
	// Declared are kinds that the header gives, but that were not asked for.
	Declared []table.KindSource `json:"declared,omitempty"`
}

func columnsOf(req Request) []table.Column {
	rules := table.Rules{
		Literal: req.Detail.Literal, EmptyStrings: req.Detail.EmptyStrings, Spreadsheet: req.Detail.Spreadsheet,
		Shape: table.Shape(req.Shape), Marks: req.Null, AllowNulls: req.AllowNulls, Verbatim: req.IDType == String,
	}
	rules.Keyed = slices.ContainsFunc(req.Columns, func(c Column) bool { return c.Role == keyed.Role })
	if req.Detail.Main != nil {
		if rules.MainKinds = req.Detail.Main.Chosen.Choice.Kinds != nil; !rules.MainKinds {
			rules.MainIDs = table.Type(req.Detail.Main.Columns[0].Type)
		}
	}
	columns := make([]table.Column, len(req.Columns))
	for i, c := range req.Columns {
		columns[i] = table.Column{
			Role: table.Role(c.Role), Flag: c.Flag, Choice: c.Choice, Names: c.Names,
			Nullable: c.Nullable || c.Role == keyed.Role, MayBeUnknown: c.MayBeUnknown, Thresholds: c.Thresholds, Whole: c.Whole, Range: table.Range(c.Range),
			Added: c.Detail.Added, Rules: rules,
		}
	}
	return columns
}

// columnsToFind are what a format's inspection looks for.
func columnsToFind(ctx context.Context, obj Object, req Request) []table.Column {
	columns := columnsOf(req)
	for i := range columns {
		columns[i].Peek = func(index int, declared table.Type) table.Type { return peek(ctx, obj, req, index, declared) }
	}
	return columns
}

// peek returns the type that a column's first values suggest. A fault is left for the real read to meet.
func peek(ctx context.Context, obj Object, req Request, index int, declared table.Type) table.Type {
	const rows = 100
	column := Column{Role: ID, Choice: strconv.Itoa(index + 1), Nullable: true}
	if declared == table.Float {
		column.Role = Number
	}
	req = Request{Columns: []Column{column}, Format: req.Format, Encoding: req.Encoding, Null: req.Null}
	layout, err := Inspect(ctx, obj, req)
	if err != nil {
		return declared
	}
	var cells []string
	query := Query{Request: req, Types: []Type{Type(declared)}, SkipInvalid: true}
	_ = Read(ctx, obj, layout, Split{To: layout.Extent}, query, func(batch *Batch) error {
		for row, v := 0, &batch.Columns[0]; row < batch.Rows && len(cells) < rows; row++ {
			switch {
			case batch.Invalid != nil && batch.Invalid[row] || v.Null != nil && v.Null[row]:
			case declared == table.Float:
				cells = append(cells, strconv.FormatFloat(v.Floats[row], 'f', -1, 64))
			default:
				cells = append(cells, string(v.At(row)))
			}
		}
		return errors.New("one batch is enough")
	})
	return table.TypeOfCells(cells)
}

// settle describes in the layout the columns that a format's inspection chose, if it chose any.
func (in *inspection) settle() error {
	l, found := &in.layout, &in.layout.Chosen.Choice
	if in.columns[0].Type != "" {
		for i, c := range in.columns {
			if err := in.columns[i].ReviewTimes(); err != nil {
				return err
			}
			if c.Role == table.ID && c.Type == table.Int && in.request.IDType != String {
				found.Integers |= 1 << i
			}
			switch {
			case c.Role == table.Key && c.Pointed:
				found.PointedKeys |= 1 << i
			case c.Role == table.Key && c.Integers:
				found.WholeKeys |= 1 << i
			case c.Pointed:
				found.Pointed |= 1 << i
			}
			if c.Times {
				found.Times |= 1 << i
			}
		}
		if heading := in.columns[0].Heading; heading != nil {
			found.Heading, found.Recognised, found.WellKnown = fingerprint(heading), heading.Recognised, heading.WellKnown
		}
		in.warnOfKeys()
		if err := in.findKinds(); err != nil {
			return err
		}
		if main := in.request.Detail.Main; main != nil && main.Columns[0].Type == String && main.Chosen.Choice.Pointed&1 != 0 && found.Integers != 0 {
			in.columns[0].Warn("its ids are integers, but the input spells its own like 7.0, so none will match; pass --id-type int to read both as integers")
		}
		found.Linked = len(in.columns) > 1 && table.StandIns(&in.columns[0], &in.columns[1]) != nil
		for _, c := range in.columns {
			l.Columns = append(l.Columns, Found{Name: c.Name, Position: c.Index + 1, Type: Type(c.Type)})
		}
	}
	for _, c := range in.columns {
		l.Warnings = append(l.Warnings, c.Warnings...)
	}
	return nil
}

func fingerprint(heading *table.Heading) (sum uint32) {
	for _, field := range heading.Fields[:min(heading.Width, len(heading.Fields))] {
		if name := strings.ToLower(strings.TrimSpace(field.Name)); name != "" {
			hash := fnv.New32a()
			_, _ = hash.Write([]byte(name))
			sum += hash.Sum32()
		}
	}
	return sum
}

// columns joins what the query wants to where the layout has it.
func (q Query) columns(layout Layout) ([]table.Column, error) {
	columns, found := columnsOf(q.Request), layout.Chosen.Choice
	if len(columns) != len(layout.Columns) || len(columns) != len(q.Types) {
		return nil, fault.Permanentf("a query has %d columns and %d types, for a layout of %d", len(columns), len(q.Types), len(layout.Columns))
	}
	for i, at := range layout.Columns {
		c := &columns[i]
		c.Name, c.Index, c.Type = at.Name, at.Position-1, table.Type(q.Types[i])
		c.Tentative = c.Type == table.Int && i < len(q.Tentative) && q.Tentative[i]
		if i < len(q.Binary) {
			c.Binary = q.Binary[i]
		}
		c.Integers, c.Pointed, c.Times = found.Integers>>i&1 != 0, found.Pointed>>i&1 != 0, found.Times>>i&1 != 0
		if c.Unneeded = layout.Counted && q.Detail.Unneeded>>i&1 != 0; c.Role == table.Key {
			c.Integers, c.Pointed = found.WholeKeys>>i&1 != 0, (found.WholeKeys&found.PointedKeys)>>i&1 != 0
		}
		if !slices.Contains(typesOf[Role(c.Role)], q.Types[i]) || c.Role == table.ID && c.Type != table.String && q.kinds(layout) != nil {
			return nil, fault.Permanentf("a column with the role %q cannot be read as %q", c.Role, c.Type)
		}
	}
	return columns, nil
}

var typesOf = map[Role][]Type{ID: {Int, String}, Number: {Int, Float}, Word: {String}, keyed.Role: {String}, Role(table.Cell): {String}}

// builder gathers the query's columns into batches for emit. It may have a reader fill more than those.
func (q Query) builder(ctx context.Context, v *visitor, layout Layout, split Split, columns []table.Column, emit func(*Batch) error) *table.Builder {
	var out *table.Builder
	var batch Batch
	columns, kinds := q.withKinds(layout, columns)
	out = table.NewBuilderOf(batchRows(layout, split), columns, q.SkipInvalid, func(rows int, vectors []table.Vector, invalid []bool) error {
		batch = Batch{Rows: rows, Columns: batch.Columns[:0], Invalid: invalid}
		for _, vector := range vectors[:len(q.Types)] {
			batch.Columns = append(batch.Columns, Vector(vector))
		}
		for _, remark := range out.Remarks {
			batch.Remarks = append(batch.Remarks, Remark(remark))
		}
		return v.emit(ctx, &batch, emit)
	})
	out.Kinds = kinds
	return out
}

// batchRows bounds a batch. In a table of many tiny files, collecting each one's room for a full batch
// would cost far more than reading it.
func batchRows(layout Layout, split Split) int {
	if layout.Format != formatParquet || layout.Chosen.Selection.Lists {
		return table.BatchRows
	}
	return int(min(split.To-split.From, table.BatchRows))
}
