package ingest

import (
	"cmp"
	"slices"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/keyed"
	"github.com/cgmjob/cgmjob/internal/schema"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// maxWorkPerTask bounds what a retry of one reading task repeats.
const maxWorkPerTask = 512 << 20

// Inputs are a job's sources, read.
type Inputs struct {
	// IDTypes is Int or String for each set of ids.
	IDTypes [2]formats.Type
	// Dictionary has the string ids of both sets, in one order. With one set, ranks are dense.
	Dictionary Dictionary
	Rows       int64 // of all sources, skipped ones included
	// Remarked are the sources whose rows give cause for a warning.
	Remarked []Remarked
	Skipped  int64
	// Facts are figures from the reports of the earlier results among the sources.
	Facts   map[string]int64 `json:"-"`
	sources []Input
	// Binary says, for each set of ids, how binary ones are spelled. It is empty if none may be binary.
	Binary [2]string `json:"-"`
}

// Input is one source, read.
type Input struct {
	Name string
	Rows int64
	// Types says what each column's cells hold.
	Types []formats.Type
	// SkippedGroups counts the row groups that --where ruled out in the files that were read.
	SkippedGroups int64

	reading reading
	tasks   int
	direct  bool
	parsed  parsed
	lone    loneIDs // are among its Rows
	// After WithoutWeakRows, strong are the main input's records, and weakIDs are among the Rows of Vertices.
	strong  *partition.Table[Record]
	weakIDs partition.Table[int64]
}

// Read reads the sources, and tells the machine their size. An idType forces the type of all ids.
func Read(m *partition.Machine, sources []Surveyed, idType formats.Type) Inputs {
	scope := m.Scope()
	in := Inputs{IDTypes: [2]formats.Type{idType, idType}}
	for _, source := range sources {
		in.adoptHex(source)
	}
	for _, source := range sources {
		before := in.Binary
		input := in.read(m, source)
		in.requireSameSpelling(m, source, before)
		if source.DeclaresKinds && input.Rows > 0 {
			checkKinds(m, input)
		}
		in.sources, in.Rows, in.Skipped = append(in.sources, input), in.Rows+input.Rows, in.Skipped+int64(input.parsed.Skipped)
	}
	for space, known := range in.IDTypes {
		in.IDTypes[space] = cmp.Or(known, formats.Int)
	}
	m.SetSize(in.Rows)
	var ranked bool
	if in.Dictionary, ranked = rankStrings(m, in.sources); !ranked {
		for i := range in.sources {
			if s := &in.sources[i]; s.parsed.Glances > 0 {
				s.reading.MayGlance = false
				s.parsed = parse.Run(m, s.tasks, s.reading)
			}
		}
		in.Dictionary, _ = rankStrings(m, in.sources)
	}
	in.gatherRemarks(m)
	in.adoptLoneIDs(sources)
	for i, source := range in.sources {
		s := &in.sources[i]
		if s.parsed = (parsed{Words: source.parsed.Words}); keyColumns(s.reading.Query.Request) != 0 {
			s.parsed.Tallies = source.parsed.Tallies // Keys reads the same pieces again.
		} else {
			s.reading.Cuts = partition.Table[cut]{}
		}
	}
	return partition.Return(scope, in)
}

// read passes over a source until its cuts and types hold. Each repeat settles one of them for good.
func (in *Inputs) read(m *partition.Machine, source Surveyed) Input {
	r := reading{Files: source.Files, Work: source.Work, Query: in.firstQuery(source)}
	if !source.SkipInvalid { // Otherwise a bad key decides which rows count.
		r.Query.Detail.Unneeded = keyColumns(source.Request)
	}
	input := Input{Name: source.Name, Rows: source.Rows, Types: r.Query.Types}
	whole := source.Direct && !source.SkipInvalid && !source.Request.AllowNulls // every row will be a record
	input.direct = source.Work == 0 || whole && len(stringIDs(r.Query)) == 0
	input.tasks = min(max(m.Tasks(source.Work/workPerRow, 1), int(source.Work/maxWorkPerTask)), partition.MaxTasks)
	for !input.direct {
		r.MayGlance = whole && !slices.Contains(r.Query.Tentative, true) && !slices.Contains(r.Query.Binary, schema.AsTextIfValid)
		input.parsed = parse.Run(m, input.tasks, r)
		if input.Rows = int64(input.parsed.Rows); input.parsed.Stop == partition.NoMin {
			if doubt := input.parsed.Doubt; doubt != partition.NoMin {
				explain.Run(m, 1, explainArgs{input.parsed.Notes, input.parsed.Tallies, int(doubt)})
			}
			break
		}
		switch task, reason := int(input.parsed.Stop/stopsPerTask), int(input.parsed.Stop%stopsPerTask); reason {
		case stopFault:
			explain.Run(m, 1, explainArgs{input.parsed.Notes, input.parsed.Tallies, task})
		case stopQuoted:
			r.Aligned, r.Cuts = true, align.Run(m, input.tasks, r).Cuts
		default:
			widen(&r.Query, source, reason-stopWiden)
		}
		m.Release(input.parsed)
	}
	in.noteIDTypes(source, r.Query)
	if input.direct {
		r.Query.Tentative = nil
	}
	input.reading, input.SkippedGroups = r, int64(input.parsed.SkippedGroups)
	return input
}

func (in *Inputs) noteIDTypes(source Surveyed, query formats.Query) {
	if keyColumns(source.Request)&1 != 0 {
		in.IDTypes[0] = formats.Int // The rows' numbers are the ids.
	}
	for c, column := range source.Request.Columns {
		if column.Role == formats.ID && source.Types[c] != "" {
			space := source.Spaces[c]
			if in.IDTypes[space] = query.Types[c]; query.Binary != nil && query.Types[c] == formats.String {
				in.Binary[space] = spellingOf(query.Binary[c])
			}
		}
	}
}

func (in *Inputs) firstQuery(source Surveyed) formats.Query {
	columns := source.Request.Columns
	query := formats.Query{
		Request: source.Request, SkipInvalid: source.SkipInvalid,
		Types: make([]formats.Type, len(columns)), Tentative: make([]bool, len(columns)),
	}
	if source.MayBeBinary {
		query.Binary = make([]string, len(columns))
	}
	for c, column := range columns {
		if source.MayBeBinary && column.Role == formats.ID {
			if query.Binary[c] = schema.AsTextIfValid; in.Binary[source.Spaces[c]] == spelledAsHex {
				query.Binary[c] = schema.AsHex
			}
		}
		switch decided := in.IDTypes[source.Spaces[c]]; {
		case column.Role == formats.Word, column.Role == keyed.Role:
			query.Types[c] = formats.String
		case column.Whole:
			query.Types[c] = formats.Int
		case column.Role == formats.ID && decided != "":
			query.Types[c] = decided
		default:
			query.Types[c], query.Tentative[c] = formats.Int, true
		}
	}
	for c, found := range source.Types {
		if query.Tentative[c] && wider(formats.Int, found) != formats.Int {
			widen(&query, source, c)
		}
	}
	return query
}

// widen makes a column of numbers floats, or a whole set of ids strings. If they are strings
// already, one was binary and not UTF-8, and all the binary ones become hex.
func widen(query *formats.Query, source Surveyed, column int) {
	if source.Request.Columns[column].Role == formats.Number {
		query.Types[column], query.Tentative[column] = formats.Float, false
		return
	}
	toHex := query.Types[column] == formats.String
	for c, other := range source.Request.Columns {
		if other.Role == formats.ID && source.Spaces[c] == source.Spaces[column] {
			if query.Types[c], query.Tentative[c] = formats.String, false; toHex {
				query.Binary[c] = schema.AsHex
			}
		}
	}
}

// Source returns a source by name. One that the job was not given is empty.
func (in Inputs) Source(name string) Input {
	if at := slices.IndexFunc(in.sources, func(s Input) bool { return s.Name == name }); at >= 0 {
		return in.sources[at]
	}
	return Input{Name: name}
}

// Parts is how many parts to ask of each source, if the first step needs so many bytes for each
// row of them all.
func (in Inputs) Parts(m *partition.Machine, bytesPerRow int) int {
	return max(m.Tasks(in.Rows, bytesPerRow), m.Config().Partitions)
}

// Records returns the source's valid rows, in order, in equal parts.
func (s Input) Records(parts int) partition.Table[Record] {
	if s.strong != nil {
		return evenly(*s.strong, parts)
	}
	adopted := s.lone.records(parts)
	if s.weakIDs.Rows() > 0 {
		adopted = primitive.Union(adopted, asVertexRecords.Of(evenly(s.weakIDs, parts)))
	}
	if s.Rows -= s.lone.Rows + s.weakIDs.Rows(); s.Rows == 0 {
		return adopted
	}
	return primitive.Union(recordView.Of(s.recordArgs(parts), parts, s.Rows), adopted)
}

// Wide is Records for a source of more columns than a Record has, which skips no rows. A row is
// a word for each cell and then, if any column is nullable, a word with a bit for each null.
func (s Input) Wide(parts int) partition.Table[byte] {
	if s.Rows == 0 {
		return partition.Table[byte]{}
	}
	return wideView.Of(s.recordArgs(parts), parts, s.Rows).Wide(8 * formOf(s.reading.Query).words())
}

func (s Input) recordArgs(parts int) recordArgs {
	args := recordArgs{Layout: primitive.Even{Rows: s.Rows, Parts: parts}, Form: formOf(s.reading.Query), Words: s.parsed.Words}
	if s.direct {
		args.Files, args.Query = s.reading.Files, s.reading.Query
	}
	return args
}
