package ingest

import (
	"fmt"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/fault"
)

// checkOneTable refuses a file that is surely no part of the others' table, such as the nodes
// beside the edges, and warns of one that might not be.
func checkOneTable(source Source, all []file) (warnings []string, err error) {
	var files []*file
	for i := range all {
		if !all[i].Layout.Empty {
			files = append(files, &all[i])
		}
	}
	if len(files) < 2 || source.Request.Detail.Literal {
		return nil, nil
	}
	readPointsAlike(source, files)
	model := files[max(slices.IndexFunc(files, func(f *file) bool { return f.Layout.Chosen.Choice.WellKnown }),
		slices.IndexFunc(files, (*file).isNamed), 0)]
	var odd []*file
	for _, f := range files {
		choice := f.Layout.Chosen.Choice
		switch {
		case f.hasKinds() != model.hasKinds() && !source.Side:
			return nil, fault.Inputf("of %s and %s, only one has ids of two kinds: pass --separate-ids if both have", model.Location, f.Location)
		case choice.Times != model.Layout.Chosen.Choice.Times:
			return nil, fault.Inputf("of %s and %s, one has dates where the other has numbers: write them alike", model.Location, f.Location)
		case model.Layout.Chosen.Choice.WellKnown && f.isNamed() && !sameNames(f.Layout, model.Layout) && !f.hasOwnPair():
			return nil, fault.Inputf("%s has neither the columns %s of %s nor another well-known pair, so it seems to be another table: "+
				"name only the files to read, as with a glob, or choose columns by position with %s",
				f.Location, columnNames(model.Layout), model.Location, source.idFlags())
		case choice.Recognised && (choice.Kinds != nil || choice.Declared != nil) && !sameNames(f.Layout, model.Layout):
			// A graph of several kinds of things has a file for each relation.
		case !sameNames(f.Layout, model.Layout) || choice.Heading != model.Layout.Chosen.Choice.Heading && !source.isNamed():
			odd = append(odd, f)
		case !f.isNamed() && !source.Side && !source.isNamed() && (describesVertices(f) != describesVertices(model) || !sameWidth(f.Layout, model.Layout)):
			odd = append(odd, f)
		}
		spellKindsAlike(f, model)
	}
	if len(odd) == 0 {
		return nil, nil
	}
	how := fmt.Sprintf("the header differs from that of %s, and the columns %s are read as its %s", model.Location, columnNames(odd[0].Layout), columnNames(model.Layout))
	if !model.isNamed() {
		how = fmt.Sprintf("it is read as more rows of %s, but by its name or width it may be another table", model.Location)
	} else if sameNames(odd[0].Layout, model.Layout) {
		how = fmt.Sprintf("it has the columns %s, but the rest of its header differs from that of %s", columnNames(model.Layout), model.Location)
	}
	return []string{fmt.Sprintf("%s%s: %s; name only the files of one table, or name the columns that they share with %s",
		odd[0].Location, andMore(len(odd)-1), how, source.idFlags())}, nil
}

var vertexFile = regexp.MustCompile(`(?i)(^|[^a-z])(nodes|vertices|labels|features|attributes)([^a-z]|$)`)

// describesVertices goes by a file's name, for want of a header.
func describesVertices(f *file) bool { return vertexFile.MatchString(path.Base(f.Location.Path)) }

func sameWidth(a, b layout) bool {
	x, y := a.Detail.Dialect, b.Detail.Dialect
	return x.MinWidth == y.MinWidth || x.Width == y.Width || x.Width == 0 || y.Width == 0 || x.Ragged || y.Ragged
}

// readPointsAlike reads as integers a file that spells every id like 7.0, if another file has integers.
// pandas writes a part so if both its columns have a gap.
func readPointsAlike(source Source, files []*file) {
	var ids uint32
	for c, column := range source.Request.Columns {
		if column.Role == formats.ID {
			ids |= 1 << c
		}
	}
	if ids == 0 || !slices.ContainsFunc(files, func(f *file) bool { return f.Layout.Chosen.Choice.Integers == ids && !f.hasKinds() }) {
		return
	}
	for _, f := range files {
		choice := &f.Layout.Chosen.Choice
		if choice.Pointed != ids || f.hasKinds() {
			continue
		}
		choice.Integers, f.Layout.Detail.Dialect.Integers = ids, true
		for c := range f.Layout.Columns {
			if ids>>c&1 != 0 {
				f.Layout.Columns[c].Type = formats.Int
			}
		}
	}
}

func (f *file) hasOwnPair() bool {
	choice, columns := f.Layout.Chosen.Choice, f.Layout.Columns
	return choice.WellKnown || choice.Recognised && columns[0].Position+columns[1].Position == 3
}

// isNamed reports whether the user chose every id column.
func (s Source) isNamed() bool {
	return !slices.ContainsFunc(s.Request.Columns, func(c formats.Column) bool { return c.Role == formats.ID && c.Choice == "" })
}

// spellKindsAlike keeps --separate-ids from parting a kind's ids by how each file spells its column.
func spellKindsAlike(f, model *file) {
	kinds, models := f.Layout.Chosen.Choice.Kinds, model.Layout.Chosen.Choice.Kinds
	bare := strings.NewReplacer("_", "", " ", "", "-", "")
	for k := range min(len(kinds), len(models)) {
		isColumns := kinds[k].Name == strings.TrimSpace(f.Layout.Columns[k].Name)
		if kinds[k].Name != "" && models[k].Name != "" &&
			(!f.isNamed() && !f.Layout.SeparateIDs || isColumns && strings.EqualFold(bare.Replace(kinds[k].Name), bare.Replace(models[k].Name))) {
			kinds[k].Name = models[k].Name
		}
	}
}

// ColumnNames are those of a layout's columns, or else their positions from 1.
func ColumnNames(layout formats.Layout) (names []string) {
	for _, c := range layout.Columns {
		if names = append(names, c.Name); c.Name == "" {
			names[len(names)-1] = strconv.Itoa(c.Position)
		}
	}
	return names
}

func columnNames(l layout) string { return strings.Join(ColumnNames(*l.Layout), ", ") }
