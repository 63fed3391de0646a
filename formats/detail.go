package formats

import (
	"github.com/cgmjob/cgmjob/formats/internal/delimited"
	"github.com/cgmjob/cgmjob/formats/internal/graphtext"
	"github.com/cgmjob/cgmjob/formats/internal/jsonin"
	"github.com/cgmjob/cgmjob/formats/internal/rows"
	"github.com/cgmjob/cgmjob/formats/internal/text"
	"github.com/cgmjob/cgmjob/formats/internal/xlsx"
)

// detail is what a format's inspection leaves for its reader. Programs may compare two with ==.
type detail struct {
	Form    text.Form         `json:"form,omitzero"`
	Dialect delimited.Dialect `json:"dialect,omitzero"`
	// NamedVertices says that the file lists its vertices by their ids, which are found by reading it.
	NamedVertices bool `json:"named_vertices,omitempty"`
	// ListsVertices says that the layout stands for those vertices, and not for the edges.
	ListsVertices bool `json:"lists_vertices,omitempty"`
	// Numbered vertices start at 1+Shift. Rows is the declared number of rows of a matrix.
	Shift    int64 `json:"shift,omitempty"`
	Rows     int64 `json:"rows,omitempty"`
	FromZero bool  `json:"from_zero,omitempty"`

	JSON  *jsonin.Plan     `json:"json,omitempty"`
	Sheet *xlsx.Sheet      `json:"sheet,omitempty"`
	Lists *graphtext.Lists `json:"lists,omitempty"`
}

// chosen is what choosing a file's columns, and those of the filter, leaves for its reader.
type chosen struct {
	Choice    choice            `json:"choice,omitzero"`
	Selection selection         `json:"selection,omitzero"`
	Paths     map[int]rows.Path `json:"paths,omitempty"` // to the fields of records, by Index
}

type columnDetail struct {
	// Pool is the same for the columns of keyed.Role whose values are compared with each other.
	Pool int `json:"pool,omitempty"`
	// Added says that the job adds or multiplies a Number, which is seldom meant of dates.
	Added bool `json:"added,omitempty"`
}

type requestDetail struct {
	// Main is, for any other file of a job, the layout of one of the main input's.
	Main *Layout `json:"main,omitempty"`
	// Literal reads as the first release did: only an empty cell is null, and columns are found by
	// well-known names or by position. It suits files that cgmjob wrote, and gives no warnings.
	Literal bool `json:"literal,omitempty"`
	// EmptyStrings reads "" in delimited text as the empty string and not as null, which is how cgmjob writes it.
	EmptyStrings bool `json:"empty_strings,omitempty"`
	// Spreadsheet drops the apostrophe that the output format of that name puts before some values.
	Spreadsheet bool `json:"spreadsheet,omitempty"`
}

type queryDetail struct {
	// Unneeded has a bit for each column that the caller will not look at. A counted file leaves those unread.
	Unneeded uint32 `json:"unneeded,omitempty"`
	// DeclaredKinds delivers each id after a zero byte and, before that, the kind that the file's header
	// declares for it. The ids' Types must be String.
	DeclaredKinds bool `json:"declared_kinds,omitempty"`
}
