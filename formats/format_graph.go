package formats

import (
	"bytes"
	"io"

	"github.com/cgmjob/cgmjob/formats/internal/attributed"
	"github.com/cgmjob/cgmjob/formats/internal/graphtext"
	"github.com/cgmjob/cgmjob/formats/internal/rows"
	"github.com/cgmjob/cgmjob/formats/internal/source"
	"github.com/cgmjob/cgmjob/formats/internal/text"
)

// These formats number their vertices.
var (
	matrixMarketFormat = format{
		names: []string{graphtext.MatrixMarket}, aliases: []string{"mtx", "matrixmarket"}, extensions: []string{".mtx"},
		opening: graphtext.OpensMatrixMarket, inspect: inspectNumbered, read: readNumbered, labelled: true,
	}
	dimacsFormat = format{
		names: []string{graphtext.DIMACS}, extensions: []string{".dimacs", ".gr"},
		opening: graphtext.OpensDIMACS, inspect: inspectDIMACS, read: readNumbered, labelled: true,
	}
	metisFormat = format{
		names: []string{graphtext.METIS}, extensions: []string{".graph", ".metis"},
		inspect: inspectNumbered, read: readNumbered, labelled: true,
	}
	pajekFormat = format{
		names: []string{graphtext.Pajek}, aliases: []string{"net"},
		opening: graphtext.OpensPajek, inspect: inspectNumbered, read: readNumbered, labelled: true,
	}
)

// These formats name their vertices.
var (
	gmlFormat       = attributedFormat("gml", attributed.OpensGML, attributed.GML)
	graphMLFormat   = attributedFormat("graphml", attributed.OpensGraphML, attributed.GraphML)
	adjacencyFormat = format{
		names: []string{"adjacency"}, aliases: []string{"adjlist"}, extensions: []string{".adjlist"},
		opening: graphtext.OpensLists, longLines: true, inspect: inspectLists, read: readLists, readVertices: readLists,
	}
)

func inspectNumbered(in *inspection) error {
	l := &in.layout
	r, err := l.Detail.Form.Open(in.file, 0, text.HeadSize)
	if err != nil {
		return err
	}
	h, err := graphtext.Inspect(r, l.Format, in.columns)
	l.Vertices, l.SeparateIDs, l.Undirected = h.Columns, h.Rows != h.Columns, h.Undirected
	l.Detail.Rows, l.Detail.Shift, l.Detail.FromZero = h.Rows, h.First()-1, h.FromZero
	if in.request.Matrix { // the vertices are then the columns
		l.Vertices, l.Detail.Shift = l.Vertices-h.FirstMode, l.Detail.Shift+h.FirstMode
	}
	return err
}

// inspectDIMACS finds whether the ids count from 0. The last id, n, rules that out, and is most often near the end.
func inspectDIMACS(in *inspection) error {
	l := &in.layout
	if err := inspectNumbered(in); err != nil || in.request.Detail.Literal {
		return err
	}
	if l.Detail.Form.Seekable() && !in.sample.Whole {
		tail, err := in.file.Tail(text.HeadSize)
		if err != nil {
			return err
		}
		if _, last, _ := graphtext.UsedEnds(bytes.NewReader(tail), l.Vertices); last {
			return nil
		}
	}
	r, err := l.Detail.Form.Open(in.file, 0, in.file.Size)
	if err != nil {
		return err
	}
	zero, last, err := graphtext.UsedEnds(r, l.Vertices)
	if zero && !last {
		l.Detail.Shift, l.Detail.FromZero = -1, true
	}
	return err
}

func readNumbered(r *reading) error {
	in, err := r.layout.Detail.Form.Open(r.file, 0, r.file.Size)
	if err != nil {
		return err
	}
	as := graphtext.AsEdges
	if r.query.Request.Matrix {
		as = graphtext.AsMatrix
	} else if r.query.Request.Shape == Directed {
		as = graphtext.AsArcs
	}
	return graphtext.Read(in, r.layout.Format, r.layout.Detail.FromZero, as, r.out)
}

func attributedFormat(name string, opening func([]byte) bool, f attributed.Format) format {
	open := func(file *source.File, form text.Form, use func(io.Reader) error) error {
		in, err := form.Open(file, 0, file.Size)
		if err != nil {
			return err
		}
		return use(form.InUTF8(in))
	}
	return format{
		names: []string{name}, extensions: []string{"." + name}, opening: opening, longLines: true, labelled: name == "gml",
		inspect: func(in *inspection) error {
			in.layout.Detail.NamedVertices = true
			return open(in.file, in.sample.Form, func(text io.Reader) (err error) {
				in.layout.Undirected, err = f.Inspect(text, in.columns)
				return err
			})
		},
		read: func(r *reading) error {
			return open(r.file, r.layout.Detail.Form, func(text io.Reader) error {
				return f.ReadEdges(text, r.query.Request.mirrors(), rows.NewWriter(r.out))
			})
		},
		readVertices: func(r *reading) error {
			return open(r.file, r.layout.Detail.Form, func(text io.Reader) error { return f.ReadVertices(text, rows.NewWriter(r.out)) })
		},
	}
}

func inspectLists(in *inspection) (err error) {
	l := &in.layout
	l.Detail.Lists, err = graphtext.InspectLists(in.sample, in.hints.Separator, in.hints.Header, in.columns)
	l.Empty, l.Splittable = l.Detail.Lists == nil, in.sample.Seekable()
	// As a matrix, the lines are rows, and the vertices that a file declares are columns.
	l.Detail.NamedVertices = !l.Empty && !in.request.Matrix
	return err
}

func readLists(r *reading) error {
	d := r.layout.Detail
	return d.Lists.Read(r.file, d.Form, r.From, r.To, d.ListsVertices, rows.NewWriter(r.out))
}
