package delta

import "net/url"

// Content is the rows that a commit gives a table. It is stored, so that anybody can finish the commit.
type Content struct {
	Columns []Column `json:"columns"`
	// Files lie in the table's folder already. There is at least one, and no other content has their names.
	Files []File `json:"files"`
}

// Column is a column of Content. Its type is Delta's name for one.
type Column struct {
	Name     string   `json:"name"`
	Type     string   `json:"type"`
	Nullable bool     `json:"nullable"`
	Metadata struct{} `json:"metadata"`
}

// File is a Parquet file of Content.
type File struct {
	Name  string `json:"name"`
	Rows  int64  `json:"rows"`
	Bytes int64  `json:"bytes"`
}

// typeNames are Delta's names for the types of package formats.
var typeNames = map[string]string{"int": "long", "float": "double", "string": "string", "bool": "boolean"}

// AddColumn appends a column whose type is a formats.Type. As in Spark, any may hold nulls.
func (c *Content) AddColumn(name, kind string) {
	c.Columns = append(c.Columns, Column{Name: name, Type: typeNames[kind], Nullable: true})
}

// AddFile appends a file.
func (c *Content) AddFile(name string, rows, bytes int64) {
	c.Files = append(c.Files, File{name, rows, bytes})
}

func (f File) uri() string { return url.PathEscape(f.Name) }
