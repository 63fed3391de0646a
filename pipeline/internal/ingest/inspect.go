package ingest

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/keyed"
	"github.com/cgmjob/cgmjob/internal/schema"
	"github.com/cgmjob/cgmjob/internal/store"
)

// inspect finds the layout of each of a source's files.
func inspect(ctx context.Context, stores *store.Stores, source Source, files []file) error {
	// The files of a table that counts their rows differ in nothing else, so the first speaks for all.
	first := map[*schema.Table]*file{}
	var unlike []*file
	for i := range files {
		f := &files[i]
		if table := f.countedBy(); table == nil || first[table] == nil {
			first[table], unlike = f, append(unlike, f)
		}
	}
	var known layouts
	err := store.Each(ctx, len(unlike), func(ctx context.Context, i int) error {
		f := unlike[i]
		found, err := source.layoutOf(ctx, stores, f, source.Request)
		if f.Layout = known.share(found); err == nil && found.SeparateIDs && !source.Request.Matrix && !f.hasKinds() && !found.Empty {
			err = fault.Inputf("%s: its rows and columns are separate sets of ids, so row 1 is not column 1, "+
				"and here one set of vertices is needed: give the two sides distinct ids first", f.Location)
		}
		return err
	})
	if err == nil {
		err = matchNames(ctx, stores, source, unlike, &known)
	}
	for i := 0; i < len(files) && err == nil; i++ {
		if table := files[i].countedBy(); table != nil {
			files[i].Layout = layout{first[table].Layout.Layout, files[i].Part.Rows}
		}
	}
	return err
}

// countedBy returns the table whose metadata counts the file's rows, or nil.
func (f *file) countedBy() *schema.Table {
	if f.Part == nil || f.Part.Rows == schema.UnknownRows {
		return nil
	}
	return f.Part.Table
}

func (s Source) layoutOf(ctx context.Context, stores *store.Stores, f *file, request formats.Request) (formats.Layout, error) {
	o, err := f.open(ctx, stores)
	if err != nil {
		return formats.Layout{}, err
	}
	if !s.Side {
		return formats.Inspect(ctx, o, request)
	}
	unhinted := request
	unhinted.Format, unhinted.Separator, unhinted.Header, unhinted.Sheet = "", "", s.Header, ""
	layout, err := formats.Inspect(ctx, o, unhinted)
	if request.Header = cmp.Or(s.Header, request.Header); fault.KindOf(err) == fault.BadInput {
		layout, err = formats.Inspect(ctx, o, request)
	}
	if fault.KindOf(err) == fault.BadInput && s.Header == "" && strings.Contains(err.Error(), "--header") {
		err = fault.Inputf("%w (--%s-header is for this file alone)", err, s.Name)
	}
	return layout, err
}

// matchNames makes columns that were taken by position mean the same in every part, whatever their order there.
func matchNames(ctx context.Context, stores *store.Stores, source Source, files []*file, known *layouts) error {
	first := slices.IndexFunc(files, (*file).isNamed)
	if first < 0 {
		return nil
	}
	byName := source.Request
	byName.Columns = slices.Clone(byName.Columns)
	for c := range byName.Columns {
		byName.Columns[c].Choice = cmp.Or(byName.Columns[c].Choice, files[first].Layout.Columns[c].Name)
	}
	return store.Each(ctx, len(files), func(ctx context.Context, i int) error {
		if !files[i].isNamed() || sameNames(files[i].Layout, files[first].Layout) {
			return nil
		}
		layout, err := source.layoutOf(ctx, stores, files[i], byName)
		switch {
		case err == nil:
			layout.Chosen.Choice.Recognised = files[first].Layout.Chosen.Choice.Recognised
			layout.Chosen.Choice.WellKnown = files[first].Layout.Chosen.Choice.WellKnown
			files[i].Layout = known.share(layout)
		case fault.KindOf(err) != fault.BadInput:
			return err
		case crossedNames(files[i].Layout, files[first].Layout):
			return fault.Inputf("%s and %s have different columns: name the ones to read with %s", files[first].Location, files[i].Location, source.idFlags())
		}
		return nil
	})
}

func (f *file) isNamed() bool { return len(f.Layout.Columns) > 0 && f.Layout.Columns[0].Name != "" }

func (f *file) hasKinds() bool { return f.Layout.Chosen.Choice.Kinds != nil }

func sameNames(a, b layout) bool {
	return slices.EqualFunc(a.Columns, b.Columns, func(x, y formats.Found) bool { return strings.EqualFold(x.Name, y.Name) })
}

// crossedNames reports whether one name would play different roles in two files.
func crossedNames(a, b layout) bool {
	for i, x := range a.Columns {
		for j, y := range b.Columns {
			if i != j && strings.EqualFold(x.Name, y.Name) {
				return true
			}
		}
	}
	return false
}

// idFlags names the flags that choose a source's ids.
func (s Source) idFlags() string {
	var flags []string
	for _, c := range s.Request.Columns {
		if (c.Role == formats.ID || c.Role == keyed.Role) && c.Flag != "" {
			flags = append(flags, c.Flag)
		}
	}
	return cmp.Or(strings.Join(slices.Compact(flags), " and "), "the job's flags")
}

// mainLayout tells the job's other sources what the main input's ids in one set are like. It is nil if it has none.
func mainLayout(main Surveyed, space int) *formats.Layout {
	if len(main.Found.Layouts) == 0 {
		return nil
	}
	var ids formats.Type
	for c, column := range main.Request.Columns {
		if column.Role == formats.ID && main.Spaces[c] == space {
			ids = wider(ids, main.Types[c])
		}
	}
	layout := &formats.Layout{Columns: []formats.Found{{Type: cmp.Or(main.Request.IDType, ids)}}}
	if main.Request.IDType == formats.String {
		layout.Columns[0].Type = "" // Any column can be read so.
	}
	layout.Chosen.Choice.Pointed = main.Found.Layouts[0].Chosen.Choice.Pointed
	layout.Chosen.Choice.Kinds = main.Found.Layouts[0].Chosen.Choice.Kinds
	return layout
}

// declaredVertices lists the vertices that graph files declare. Of a matrix, a job that reads it as one takes only the columns.
func declaredVertices(main []file, matrix bool) (lists []file) {
	var known layouts
	for _, f := range main {
		if !f.Layout.DeclaresVertices() {
			continue
		}
		edges := f.Layout.whole()
		if f.Layout, f.declared = known.share(edges.VertexList()), true; edges.Chosen.Choice.Kinds == nil {
			lists = append(lists, f)
			continue
		}
		for k := range edges.Chosen.Choice.Kinds {
			side := edges.VertexList()
			side.Columns = []formats.Found{{Name: "vertex", Position: 1, Type: formats.String}}
			side.Chosen.Choice.Kinds = edges.Chosen.Choice.Kinds[k : k+1]
			if edges.Columns[k].Position == 1 {
				side.Extent = edges.Detail.Rows
			}
			if f.Layout = known.share(side); k == 1 || !matrix {
				lists = append(lists, f)
			}
		}
	}
	return lists
}
