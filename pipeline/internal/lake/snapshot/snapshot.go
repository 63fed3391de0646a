// Package snapshot holds what the readers of Delta and Iceberg metadata share: their result, and
// their way to the files that metadata names.
package snapshot

import (
	"fmt"
	"strings"

	"github.com/cgmjob/cgmjob/internal/schema"
	"github.com/cgmjob/cgmjob/internal/store"
)

// Options choose a version of a table, and what to learn about its files.
type Options struct {
	// Version is a Delta version or an Iceberg snapshot id. Empty is the latest.
	Version string
	// Schema is the id of the Iceberg schema to read a Version with. Empty is the one that it was written with.
	Schema string
	// Bounded reports whether a column's statistics are wanted. Nil wants none.
	Bounded func(column string) bool
}

// Snapshot is one version of a table.
type Snapshot struct {
	Root store.Location
	// Version and Schema, as Options, give the same snapshot again.
	Version, Schema string
	Table           *schema.Table
	// Mapped says that the files' own names for their columns may not be the table's.
	Mapped   bool
	Files    []File
	Warnings []string
}

// File is a live data file.
type File struct {
	Location store.Location
	Part     *schema.Part
	// Size and Version are the store's, once the snapshot is measured.
	Size    int64
	Version string
}

// Constants gives the files of a partition one list of its values, since they may be very many.
type Constants map[string][]schema.Constant

// Share returns a list that equals values, and does not keep values itself.
func (c Constants) Share(values []schema.Constant) []schema.Constant {
	var key []byte
	for _, v := range values {
		if key = append(append(append(key, v.Column...), 0), v.Text...); v.Null {
			key = append(key, 0xfe)
		}
		key = append(key, 0xff) // which UTF-8 never holds
	}
	shared, known := c[string(key)]
	if !known {
		shared = append(shared, values...)
		c[string(key)] = shared
	}
	return shared
}

// UUID spells 16 bytes.
func UUID(id []byte) string {
	return fmt.Sprintf("%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:16])
}

// Decimal reads the name of a type, which both formats write as decimal(12,2).
func Decimal(name string) (precision, scale int, ok bool) {
	_, err := fmt.Sscanf(strings.ReplaceAll(name, " ", ""), "decimal(%d,%d)", &precision, &scale)
	return precision, scale, err == nil
}
