package pipeline

import (
	"fmt"
	"math"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/ingest"
)

// mainInput is the name of the source that --input gives.
const mainInput = "input"

// idColumns are the two columns that --src and --dst choose.
func (s Spec) idColumns() []formats.Column {
	return []formats.Column{{Role: formats.ID, Flag: "--src", Choice: s.Src}, {Role: formats.ID, Flag: "--dst", Choice: s.Dst}}
}

// mainSource reads the given columns of --input, and then --weight if it is given.
func (s Spec) mainSource(columns ...formats.Column) ingest.Source {
	if s.Weight != "" {
		columns = append(columns, formats.Column{Role: formats.Number, Flag: "--weight", Choice: s.Weight})
	}
	return ingest.Source{Name: mainInput, URLs: s.Input, Request: s.request(columns...), SkipInvalid: s.SkipInvalid}
}

// sideSource reads another of the user's files, or nothing if url is empty.
func (s Spec) sideSource(name, url string, columns ...formats.Column) ingest.Source {
	source := ingest.Source{Name: name, Request: s.request(columns...), Side: true, SkipInvalid: s.SkipInvalid}
	if url != "" {
		source.URLs = []string{url}
	}
	return source
}

// vertexSource reads --vertices, and the vertices that the input's files declare.
func (s Spec) vertexSource() ingest.Source {
	return s.sideSource(ingest.Vertices, s.Vertices, formats.Column{Role: formats.ID})
}

// graphSources are those of a job that reads edges and isolated vertices.
func graphSources(p *planner) ([]ingest.Source, error) {
	return []ingest.Source{p.mainSource(p.idColumns()...), p.vertexSource()}, nil
}

// resultSource reads a table of an earlier result of the same job. Each column's Choice names it.
func (p *planner) resultSource(flag, url, table string, columns ...formats.Column) (ingest.Source, *Report, error) {
	source := ingest.Source{Name: table, Request: formats.Request{Columns: columns}}
	report, err := p.host.ReadReport(p.ctx, url)
	switch {
	case err != nil:
		return source, nil, fmt.Errorf("%s: %w", flag, err)
	case report.Job != p.Job:
		return source, nil, fault.Inputf("%s: %s is a result of %s, not of %s", flag, url, report.Job, p.Job)
	case report.OutputFormat == "spreadsheet":
		return source, nil, fault.Inputf("%s: %s was written for a spreadsheet, which changes ids; write it in another format", flag, url)
	case report.OutputFormat == "csv":
		source.Request.Header, source.Request.Separator, source.Request.Encoding = "yes", ",", "utf-8"
	}
	folder, err := p.host.stores.OpenURL(p.ctx, url)
	if err != nil {
		return source, nil, err
	}
	if whole, err := report.whole(p.ctx, folder); err != nil {
		return source, nil, err
	} else if !whole {
		return source, nil, fault.Inputf("%s: %s lacks _SUCCESS or some of its parts, or they were changed", flag, url)
	}
	for _, part := range report.Tables[table].Parts {
		source.URLs = append(source.URLs, folder.Location.Join(part.Path).URL())
	}
	return source, report, nil
}

// noRow is the Row of a self-loop that stands for an isolated vertex.
const noRow = -1

var (
	// The commonest conversion is written out, which spares a call for each row.
	asEdges = partition.DefineMap("input.edges", func(out []graph.Edge, records []ingest.Record) []graph.Edge {
		for i := range records {
			out = append(out, graph.Edge{U: records[i].Cells[0], V: records[i].Cells[1]})
		}
		return out
	})
	asLoops         = partition.DefineEach("input.loops", func(r *ingest.Record) graph.Edge { return graph.Edge{U: r.Cells[0], V: r.Cells[0]} })
	asInputEdges    = partition.DefineEach("input.numbered-edges", inputEdge)
	asNumberedLoops = partition.DefineEach("input.numbered-loops", inputLoop)
)

func inputEdge(r *ingest.Record) graph.InputEdge {
	return graph.InputEdge{U: r.Cells[0], V: r.Cells[1], Row: r.Row}
}

func inputLoop(r *ingest.Record) graph.InputEdge {
	return graph.InputEdge{U: r.Cells[0], V: r.Cells[0], Row: noRow}
}

// loops is a self-loop for each vertex of the vertex source.
func (r run) loops(parts int) partition.Table[graph.Edge] {
	return asLoops.Of(r.Source(ingest.Vertices).Records(parts))
}

// inputEdges is the graph of graphSources, in parts that leave so many bytes for each row.
// The edges that are not self-loops ascend by row.
func (r run) inputEdges(m *partition.Machine, bytesPerRow int) partition.Table[graph.InputEdge] {
	parts := r.Parts(m, bytesPerRow)
	return primitive.Union(asInputEdges.Of(r.Source(mainInput).Records(parts)), asNumberedLoops.Of(r.Source(ingest.Vertices).Records(parts)))
}

// orderOfFloat maps a float's bits to an int64 in the float's order. Both zeros map to 0.
func orderOfFloat(bits int64) int64 {
	if bits < 0 {
		return math.MinInt64 - bits
	}
	return bits
}
