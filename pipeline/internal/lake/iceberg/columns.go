package iceberg

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/cgmjob/cgmjob/internal/schema"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/snapshot"
)

// dataType is a primitive's name, or a struct, list or map. A schema is a struct.
type dataType struct {
	Type      string    `json:"type"`
	SchemaID  int       `json:"schema-id"`
	Fields    []field   `json:"fields"`
	ElementID int32     `json:"element-id"`
	Element   *dataType `json:"element"`
}

func (t *dataType) UnmarshalJSON(text []byte) error {
	if text[0] == '"' {
		return json.Unmarshal(text, &t.Type)
	}
	type object dataType
	return json.Unmarshal(text, (*object)(t))
}

type field struct {
	ID      int32           `json:"id"`
	Name    string          `json:"name"`
	Type    dataType        `json:"type"`
	Default json.RawMessage `json:"initial-default"`
}

var kinds = map[string]schema.Kind{
	"boolean": schema.Bool, "int": schema.Int, "long": schema.Int, "float": schema.Float32, "double": schema.Float64,
	"string": schema.String, "uuid": schema.UUID, "binary": schema.Binary, "date": schema.Date,
	"timestamp": schema.Timestamp, "timestamptz": schema.Timestamp, "timestamp_ns": schema.Timestamp, "timestamptz_ns": schema.Timestamp,
	"struct": schema.Struct, "list": schema.List,
}

// nameMapping gives ids to the columns of files that were added without any.
type nameMapping struct {
	ID     *int32        `json:"field-id"`
	Names  []string      `json:"names"`
	Fields []nameMapping `json:"fields"`
}

// storedNames are a name mapping's names, by id.
type storedNames map[int32][]string

func (m *metadata) storedNames() (storedNames, error) {
	var mappings []nameMapping
	if text := m.Properties["schema.name-mapping.default"]; text != "" {
		if err := json.Unmarshal([]byte(text), &mappings); err != nil {
			return nil, fmt.Errorf("its name mapping is damaged: %w", err)
		}
	}
	names := storedNames{}
	for i := 0; i < len(mappings); i++ {
		if id := mappings[i].ID; id != nil {
			names[*id] = mappings[i].Names
		}
		mappings = append(mappings, mappings[i].Fields...)
	}
	return names, nil
}

func (names storedNames) column(f field) schema.Column {
	c := schema.Column{Name: f.Name, ID: f.ID, Kind: kinds[f.Type.Type], Stored: names[f.ID]}
	if _, scale, ok := snapshot.Decimal(f.Type.Type); ok {
		c.Kind, c.Scale = schema.Decimal, scale
	} else if strings.HasPrefix(f.Type.Type, "fixed[") {
		c.Kind = schema.Binary
	}
	if f.Type.Element != nil {
		c.Children = append(c.Children, names.column(field{ID: f.Type.ElementID, Name: "element", Type: *f.Type.Element}))
	}
	for _, child := range f.Type.Fields {
		c.Children = append(c.Children, names.column(child))
	}
	if text := string(f.Default); text != "" && text != "null" && c.Children == nil {
		_ = json.Unmarshal(f.Default, &text) // A number or a boolean stays as it is spelled.
		if c.Kind == schema.Binary {
			text = strings.ToLower(text)
		}
		c.Default = &schema.Value{Text: text}
	}
	return c
}

// leaf is a primitive field that no list or map holds.
type leaf struct {
	name   string // with dots
	kind   schema.Kind
	scale  int
	nanos  bool
	nested bool
}

// leavesOf adds the leaves under some fields, by id.
func leavesOf(fields []field, prefix string, leaves map[int32]leaf) map[int32]leaf {
	for _, f := range fields {
		if f.Type.Type == "struct" {
			leavesOf(f.Type.Fields, prefix+f.Name+".", leaves)
		} else if c := storedNames(nil).column(f); c.Kind != schema.List && c.Kind != schema.Other {
			leaves[f.ID] = leaf{prefix + f.Name, c.Kind, c.Scale, strings.HasSuffix(f.Type.Type, "_ns"), prefix != ""}
		}
	}
	return leaves
}

// pathTo cuts a column down to the structs that lead to a field which can be compared.
func pathTo(c schema.Column, id int32) (schema.Column, bool) {
	if c.Kind != schema.Struct {
		return c, c.ID == id && c.Kind != schema.List && c.Kind != schema.Other
	}
	for _, child := range c.Children {
		if path, found := pathTo(child, id); found {
			c.Children = []schema.Column{path}
			return c, true
		}
	}
	return c, false
}

// addKey describes a field that equality deletes compare, from the newest schema that has it.
func (t *table) addKey(id int32) error {
	if slices.ContainsFunc(t.shared.Keys, func(k schema.Key) bool { return k.ID == id }) {
		return nil
	}
	for _, s := range slices.Backward(append(slices.Clone(t.metadata.Schemas), *t.columns)) {
		if path, found := pathTo(t.names.column(field{Type: s}), id); found {
			t.shared.Keys = append(t.shared.Keys, schema.Key{ID: id, Name: t.leaves[id].name, Path: path.Children[0]})
			return nil
		}
	}
	return unsupported(t.root, fmt.Sprintf("equality deletes on the field with id %d, of an unknown or nested type", id))
}
