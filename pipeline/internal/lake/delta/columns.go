package delta

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/cgmjob/cgmjob/internal/schema"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/snapshot"
)

// dataType is a primitive's name, or a struct, array or map.
type dataType struct {
	Type        string    `json:"type"`
	Fields      []field   `json:"fields"`
	ElementType *dataType `json:"elementType"`
}

func (t *dataType) UnmarshalJSON(text []byte) error {
	if text[0] == '"' {
		return json.Unmarshal(text, &t.Type)
	}
	type plain dataType
	return json.Unmarshal(text, (*plain)(t))
}

type field struct {
	Name     string
	Type     dataType
	Metadata struct {
		ID           *int32            `json:"delta.columnMapping.id"`
		PhysicalName string            `json:"delta.columnMapping.physicalName"`
		TypeChanges  []json.RawMessage `json:"delta.typeChanges"`
	}
}

var kinds = map[string]schema.Kind{
	"boolean": schema.Bool, "byte": schema.Int, "short": schema.Int, "integer": schema.Int, "long": schema.Int,
	"float": schema.Float32, "double": schema.Float64, "string": schema.String, "binary": schema.Binary,
	"date": schema.Date, "timestamp": schema.Timestamp, "timestamp_ntz": schema.Timestamp, "struct": schema.Struct,
}

// columns is a table's schema, and what it takes to describe the table's files.
type columns struct {
	table      schema.Table
	mapped     bool
	partitions []logged
	bounded    []logged
	shared     snapshot.Constants
}

// logged is a column as the log's partition values and statistics name it.
type logged struct {
	name     string
	physical []string
	kind     schema.Kind
}

func readColumns(rules *protocol, about *metadata, bounded func(string) bool) (*columns, error) {
	c := &columns{shared: snapshot.Constants{}}
	if rules.MinReaderVersion == 2 || slices.Contains(rules.ReaderFeatures, "columnMapping") {
		switch mode := strings.ToLower(about.Configuration["delta.columnMapping.mode"]); mode {
		case "", "none":
		case "name", "id":
			c.mapped, c.table.ByID = true, mode == "id"
		default:
			return nil, fmt.Errorf("the column mapping mode %q is not understood", mode)
		}
	}
	var root dataType
	if err := json.Unmarshal([]byte(about.SchemaString), &root); err != nil {
		return nil, fmt.Errorf("its schema is damaged: %w", err)
	}
	whole, err := c.column(root)
	if c.table.Columns = whole.Children; err != nil {
		return nil, err
	}
	for _, name := range about.PartitionColumns {
		i := slices.IndexFunc(root.Fields, func(f field) bool { return strings.EqualFold(f.Name, name) })
		if i < 0 {
			return nil, fmt.Errorf("its schema lacks the partition column %q", name)
		}
		c.partitions = append(c.partitions, logged{root.Fields[i].Name, []string{c.physical(root.Fields[i])}, whole.Children[i].Kind})
	}
	if bounded != nil {
		c.chooseBounded(root.Fields, "", nil, bounded)
	}
	return c, nil
}

func (c *columns) physical(f field) string {
	if c.mapped {
		return f.Metadata.PhysicalName
	}
	return f.Name
}

func (c *columns) column(t dataType) (column schema.Column, err error) {
	column.Kind = kinds[t.Type]
	if _, scale, ok := snapshot.Decimal(t.Type); ok {
		column.Kind, column.Scale = schema.Decimal, scale
	}
	if t.Type == "array" && t.ElementType != nil {
		element, err := c.column(*t.ElementType)
		element.Name = "element"
		return schema.Column{Kind: schema.List, Children: []schema.Column{element}}, err
	}
	for _, f := range t.Fields {
		child, err := c.column(f.Type)
		switch child.Name = f.Name; {
		case err != nil:
			return column, err
		case !c.mapped:
		case f.Metadata.PhysicalName == "" || c.table.ByID && f.Metadata.ID == nil:
			return column, fmt.Errorf("its columns are mapped, but %q has no physical name or id", f.Name)
		case c.table.ByID:
			child.ID = *f.Metadata.ID
		default:
			child.Stored = []string{f.Metadata.PhysicalName}
		}
		column.Children = append(column.Children, child)
	}
	return column, nil
}

func (c *columns) describe(add *fileAction) *schema.Part {
	part := &schema.Part{Table: &c.table, Rows: schema.UnknownRows}
	var constants []schema.Constant
	for _, p := range c.partitions {
		constants = append(constants, schema.Constant{Column: p.name, Value: p.valueIn(add.PartitionValues)})
	}
	part.Constants = c.shared.Share(constants)
	c.readStats(add.Stats, part)
	return part
}

// escapedBytes is how delta-rs spells a binary partition value. Spark stores the bytes themselves.
var escapedBytes = regexp.MustCompile(`^(\\u00[0-9A-Fa-f]{2})+$`)

func (l logged) valueIn(values map[string]string) schema.Value {
	text, found := values[l.physical[0]]
	for name, value := range values {
		if !found && strings.EqualFold(name, l.physical[0]) {
			text = value
		}
	}
	if l.kind == schema.Binary && escapedBytes.MatchString(text) {
		text = strings.ToLower(strings.ReplaceAll(text, `\u00`, ""))
	} else if l.kind == schema.Binary {
		text = hex.EncodeToString([]byte(text))
	}
	return schema.Value{Text: text, Null: text == ""}
}
