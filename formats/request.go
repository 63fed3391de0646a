package formats

// Role is what a job does with a column, which decides the types it may have.
type Role string

// The roles of columns.
const (
	ID     Role = "id"     // Int or String
	Number Role = "number" // Int or Float; NaN is invalid
	Word   Role = "word"   // String; a boolean reads as true or false
)

// Shape is what the rows of a file stand for, which guides the choice of its columns.
type Shape string

// The shapes. The zero value is pairs whose order matters, each read once.
const (
	Directed   Shape = "directed"   // arcs: what a file calls an undirected edge is delivered twice, once each way
	Undirected Shape = "undirected" // edges
	Forest     Shape = "forest"     // the edges of trees, in either direction
	Rooted     Shape = "rooted"     // a node and its parent, or its next in a list
	Side       Shape = "side"       // a file that says more about the main input's vertices
)

// Column says how to find one column that a job needs.
type Column struct {
	Role Role `json:"role"`
	// Flag is the flag that chooses this column, such as "--src", for messages. It may be empty.
	Flag string `json:"flag,omitempty"`
	// Choice is the user's name or 1-based position. Without one, well-known names decide, then
	// the position: the request's first column is the file's first, and so on.
	Choice string `json:"choice,omitempty"`
	// Names are the job's own names for the column. They come before the well-known ones.
	Names    []string `json:"names,omitempty"`
	Nullable bool     `json:"nullable,omitempty"`
	// MayBeUnknown reads an id that does not fit the query's type as null. It serves --queries.
	MayBeUnknown bool `json:"may_be_unknown,omitempty"`
	// Thresholds are the numbers or ISO dates, as typed, with which the job compares a Number. They are
	// rounded to the column's type: the float32 nearest to one is delivered as that threshold itself.
	Thresholds []string `json:"thresholds,omitempty"`
	// Whole says that a Number is the exact value of a matrix's entry, to be read as an Int. A fraction
	// makes its row invalid, and so does a float too large to be exact.
	Whole bool `json:"whole,omitempty"`
	// Range makes a row invalid if its Number lies outside.
	Range Range `json:"range,omitzero"`
	// Detail is for this module alone, and may change.
	Detail columnDetail `json:"detail,omitzero"`
}

// Range is the numbers from Least to Most, which must be finite. The zero Range has all numbers.
type Range struct {
	Least float64 `json:"least,omitempty"`
	Most  float64 `json:"most,omitempty"`
	// Below and Above say what is wrong with a number on each side, as in "is negative". Without one, that side is open.
	Below string `json:"below,omitempty"`
	Above string `json:"above,omitempty"`
}

// Request is what a job wants from a file, with the user's hints. Empty hints mean "detect".
type Request struct {
	Columns   []Column `json:"columns"`
	Format    string   `json:"format,omitempty"`    // --input-format
	Header    string   `json:"header,omitempty"`    // --header: yes or no
	Separator string   `json:"separator,omitempty"` // --separator
	Encoding  string   `json:"encoding,omitempty"`  // --encoding
	Decimal   string   `json:"decimal,omitempty"`   // --decimal: point or comma
	Sheet     string   `json:"sheet,omitempty"`     // --sheet: a workbook's sheet, by name or by position from 1
	Escape    string   `json:"escape,omitempty"`    // --escape: double or backslash
	// Where is --where: a condition in SQL. The rows that it does not keep are not delivered.
	Where string `json:"where,omitempty"`
	// Null are the values of --null.
	Null []string `json:"null,omitempty"`
	// AllowNulls delivers a row that has a null id, and its other nulls, though no column is Nullable.
	AllowNulls bool `json:"allow_nulls,omitempty"`
	// SrcKind and DstKind, which name columns, or else SeparateIDs, have the ids delivered as KIND:ID.
	SrcKind     string `json:"src_kind,omitempty"`
	DstKind     string `json:"dst_kind,omitempty"`
	SeparateIDs bool   `json:"separate_ids,omitempty"`
	// Shape guides the choice of columns, and says whether undirected edges come twice.
	Shape Shape `json:"shape,omitempty"`
	// IDType is --id-type, or empty for auto. String lets 7 and 7.0 pass as two ids without a question.
	IDType Type `json:"id_type,omitempty"`
	// Matrix says that the job reads the ids as rows and columns. A symmetric Matrix Market or
	// METIS file then gives both halves of its matrix, and not each edge once.
	Matrix bool `json:"matrix,omitempty"`
	// Detail is for this module alone, and may change.
	Detail requestDetail `json:"detail,omitzero"`
}

// Layout is what Inspect found. It is small whatever the file's size, and survives JSON.
type Layout struct {
	Format    string `json:"format"`
	Separator string `json:"separator,omitempty"`
	Encoding  string `json:"encoding,omitempty"`
	Header    bool   `json:"header,omitempty"`
	Sheet     string `json:"sheet,omitempty"`
	// Columns has one entry for each requested column, unless the file is Empty.
	Columns []Found `json:"columns,omitempty"`
	// Empty says that the file has no rows and no say in the columns' types.
	Empty bool `json:"empty,omitempty"`
	// Counted says that Extent is the exact number of rows, and that the types are declared.
	// Otherwise Extent is in bytes, and the types are the narrowest that the first rows allow.
	// Arrow is not counted, since that takes a read for each record batch, but its types are declared.
	Counted bool  `json:"counted,omitempty"`
	Extent  int64 `json:"extent"`
	// Splittable says that Read takes any range of [0, Extent), and not only the whole.
	Splittable bool `json:"splittable,omitempty"`
	// Vertices is the number of vertices that the file declares, or 0. Of a rectangular matrix,
	// it is the number of columns. See VertexList.
	Vertices int64 `json:"vertices,omitempty"`
	// SeparateIDs says that the two id columns are different sets, as in a rectangular matrix.
	SeparateIDs bool `json:"separate_ids,omitempty"`
	// Undirected says that the file calls its edges undirected, or its matrix symmetric.
	Undirected bool `json:"undirected,omitempty"`
	// Warnings say what might have been misunderstood, and name the flag that settles it.
	Warnings []string `json:"warnings,omitempty"`
	// Detail and Chosen are for this module alone, and may change.
	Detail detail `json:"detail,omitzero"`
	Chosen chosen `json:"chosen,omitzero"`
}

// Found is a requested column as the file has it.
type Found struct {
	Name     string `json:"name,omitempty"`
	Position int    `json:"position"` // from 1
	Type     Type   `json:"type"`
}

// Split is the part [From, To) of a layout's extent. A text row belongs to the split that
// holds its first byte.
type Split struct {
	From, To int64
	// Aligned promises that From is the start of a row, as Align finds them. Otherwise a text
	// split that does not start the file guesses that From is outside quotes.
	Aligned bool
}

// Query says how to read the requested columns.
type Query struct {
	Request Request `json:"request"`
	// Types has the type to deliver for each column. Any id can be delivered as a String,
	// and any number as a Float.
	Types []Type `json:"types"`
	// Tentative marks the Int columns whose type may still widen. Text that does not fit one
	// ends the read with a *Widen; in any other column it makes the row invalid.
	Tentative   []bool `json:"tentative,omitempty"`
	SkipInvalid bool   `json:"skip_invalid,omitempty"`
	// Binary says how each column's binary ids are delivered: as "hex"; as "text-if-valid", which ends the
	// read with a *Widen at one that is not UTF-8; or by default as text, where such a row is invalid.
	Binary []string `json:"binary,omitempty"`
	// Detail is for this module alone, and may change.
	Detail queryDetail `json:"detail,omitzero"`
}
