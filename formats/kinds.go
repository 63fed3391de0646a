package formats

import (
	"errors"
	"slices"

	"github.com/cgmjob/cgmjob/formats/internal/graphtext"
	"github.com/cgmjob/cgmjob/formats/internal/table"
)

// findKinds decides whether the ids are delivered as KIND:ID, and where their kinds come from.
func (in *inspection) findKinds() (err error) {
	req, l, found := in.request, &in.layout, &in.layout.Chosen.Choice
	var ids []*table.Column
	for i := range in.columns {
		if in.columns[i].Role == table.ID {
			ids = append(ids, &in.columns[i])
		}
	}
	asked := req.SeparateIDs || req.SrcKind != ""
	switch {
	case req.Detail.Literal:
	case req.Shape == Side:
		found.Kinds = sideKinds(ids, req.Detail.Main)
	case len(ids) != 2:
		if asked {
			return errors.New("--separate-ids and --src-kind are for jobs that read two columns of ids")
		}
	case asked && l.DeclaresVertices() && (req.SrcKind != "" || l.Format != graphtext.MatrixMarket || l.Undirected):
		return errors.New("the file declares its vertices, so they cannot be given kinds: leave out --separate-ids and --src-kind")
	case req.SrcKind != "":
		found.Kinds = make([]table.KindSource, 2)
		if found.Kinds[0], err = ids[0].Heading.FindKind("--src-kind", req.SrcKind); err == nil {
			found.Kinds[1], err = ids[1].Heading.FindKind("--dst-kind", req.DstKind)
		}
	case l.SeparateIDs && (asked || !req.Matrix):
		if found.Kinds = []table.KindSource{{Name: "row"}, {Name: "column"}}; ids[0].Index > ids[1].Index {
			slices.Reverse(found.Kinds)
		}
	case asked:
		found.Kinds = table.KindsByName(ids[0], ids[1])
	case !req.Matrix && ids[0].Heading != nil:
		found.Declared = table.DeclaredKinds(ids[0], ids[1])
		if found.Declared == nil && req.IDType != Int && req.Shape != Rooted {
			table.WarnOfTwoTables(ids[0], ids[1])
		}
	}
	if err != nil {
		return err
	}
	for _, kind := range slices.Concat(found.Kinds, found.Declared) {
		if kind.Name == "" && kind.Index < len(ids[0].Heading.Fields) && ids[0].Heading.Fields[kind.Index].InList {
			l.Chosen.Selection.Lists = true
		}
	}
	if found.Kinds == nil {
		return nil
	}
	if req.IDType == Int {
		return errors.New("its ids have kinds, and come back as strings such as row:7: leave out --id-type int")
	}
	for _, c := range ids {
		c.Type = table.String
	}
	return nil
}

// sideKinds lets a side file leave out the kinds that its columns are named after.
func sideKinds(ids []*table.Column, main *Layout) (kinds []table.KindSource) {
	if main == nil || main.Chosen.Choice.Kinds == nil {
		return nil
	}
	known := main.Chosen.Choice.Kinds
	for _, c := range ids {
		i := slices.IndexFunc(known, func(kind table.KindSource) bool { return kind.Name != "" && table.SameLetters(kind.Name, c.Name) })
		if group := table.Group(c.Name); group != "" {
			kinds = append(kinds, table.KindSource{Name: group})
		} else if i >= 0 {
			kinds = append(kinds, known[i])
		} else {
			return nil
		}
	}
	return kinds
}

func (q Query) kinds(layout Layout) []table.KindSource {
	if q.Detail.DeclaredKinds {
		return layout.Chosen.Choice.Declared
	}
	return layout.Chosen.Choice.Kinds
}

// withKinds adds the columns that hold kinds to those that a reader fills.
func (q Query) withKinds(layout Layout, columns []table.Column) ([]table.Column, *table.Kinds) {
	sources := q.kinds(layout)
	if sources == nil {
		return columns, nil
	}
	kinds := &table.Kinds{Between: ':'}
	if q.Detail.DeclaredKinds {
		kinds.Between = 0
	}
	for _, source := range sources {
		if kinds.Of = append(kinds.Of, table.Kind{Name: source.Name, Column: len(columns)}); source.Name == "" {
			columns = append(columns, table.Column{
				Role: table.Word, Choice: source.Column, Name: source.Column, Index: source.Index, Type: table.String, Rules: columns[0].Rules,
			})
		}
	}
	return columns, kinds
}
