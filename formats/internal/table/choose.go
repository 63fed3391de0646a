package table

import (
	"fmt"
	"slices"
	"strings"
)

const (
	unset   = -1
	maxName = 256 // bytes of a name are kept, so that a layout stays small
)

// Heading is what choosing showed of a file's columns.
type Heading struct {
	// Fields is nil for a file without a header. Those beyond Width are found only by a Choice.
	Fields []Field
	Width  int
	// Recognised says that the two ids were found by names that go together, and WellKnown that those are on a list.
	Recognised, WellKnown bool
}

// Choose is ChooseFields for a file whose types are not known. Names is nil without a header.
func Choose(columns []Column, names []string, width int) error {
	var fields []Field
	for _, name := range names {
		fields = append(fields, Field{Name: name})
	}
	return ChooseFields(columns, fields, width)
}

// ChooseFields sets the Index and Name of each column. The user's choice comes first, then the
// job's names, names that go together, and the position. A guess leaves a warning.
func ChooseFields(columns []Column, fields []Field, width int) error {
	ch := &chooser{
		Heading: &Heading{Fields: fields, Width: width}, Rules: columns[0].Rules,
		all: columns, ids: idColumns(columns), peeked: map[int]Type{},
	}
	for _, f := range fields {
		ch.allNames = append(ch.allNames, f.Name)
	}
	ch.names = ch.allNames[:min(width, len(fields))]
	for i := range columns {
		if columns[i].Index, columns[i].Heading = unset, ch.Heading; columns[i].Role != Cell {
			ch.columns = columns[:i+1]
		}
	}
	for _, step := range []func() error{ch.byChoice, ch.byOwnNames, ch.byPair, ch.byLikeness, ch.bySingleName, ch.asSideFile, ch.byPosition} {
		if err := step(); err != nil {
			return err
		}
	}
	if ids := ch.ids; len(ids) == 2 && ids[0].Index == ids[1].Index {
		return fmt.Errorf("both ends of an edge would come from column %d; %s", ids[0].Index+1, ch.advice(ids...))
	}
	for i := range columns {
		if c := &columns[i]; c.Index < len(fields) {
			c.Name = shortName(fields[c.Index].Name)
			c.Integers = c.Role == Key && (ch.typeOf(c.Index) == Int || ch.typeOf(c.Index) == Float)
			// A stray date among numbers is a fault, so the first values decide.
			c.Times = c.Role == Number && !c.Literal && ch.typeOf(c.Index) != Float && ch.content(c.Index) == Other
		}
	}
	return ch.review()
}

func shortName(name string) string { return strings.ToValidUTF8(name[:min(len(name), maxName)], "?") }

type chooser struct {
	*Heading
	Rules
	// all are the columns, and then any of the role Cell.
	all, columns []Column
	ids          []*Column
	// allNames are the names, and then those that only a Choice finds.
	allNames, names []string
	peeked          map[int]Type
	// guessed says that an id was taken for its position alone.
	guessed bool
	// guessedNumber is a column of numbers that was, if any.
	guessedNumber *Column
}

func idColumns(columns []Column) (ids []*Column) {
	for i := range columns {
		if columns[i].Role == ID {
			ids = append(ids, &columns[i])
		}
	}
	return ids
}

func (ch *chooser) taken(index int) bool {
	return slices.ContainsFunc(ch.columns, func(c Column) bool { return c.Index == index })
}

// find prefers the exact spelling, and refuses a name that fits two columns equally.
func (ch *chooser) find(c *Column, name string) (int, error) {
	names, tests := ch.names, []func(a, b string) bool{func(a, b string) bool { return a == b }, sameName}
	if name == c.Choice {
		names, tests = ch.allNames, append(tests, SameLetters)
	}
	for _, same := range tests {
		matches := func(n string) bool { return same(n, name) }
		if i := slices.IndexFunc(names, matches); i >= 0 {
			// A column that the file stores outranks a field of a struct, or a folder's key.
			rivals := names[i+1:]
			if i < len(ch.names) {
				rivals = ch.names[i+1:]
			}
			if slices.ContainsFunc(rivals, matches) {
				return unset, fmt.Errorf("two columns are named %s; %s", Quote(name), ch.advice(c))
			}
			return i, nil
		}
	}
	return unset, nil
}

func (ch *chooser) byChoice() (err error) {
	for i := range ch.all {
		c := &ch.all[i]
		if c.Choice == "" {
			continue
		}
		if position, ok := ParseID([]byte(c.Choice)); ok && c.Role != Cell && position >= 1 && position <= int64(ch.Width) {
			c.Index = int(position - 1)
		} else if c.Index, err = ch.find(c, c.Choice); err != nil {
			return err
		} else if c.Index == unset {
			return fmt.Errorf("there is no column %s; %s", Quote(c.Choice), ch.advice(c))
		}
	}
	return nil
}

func (ch *chooser) tryNames(c *Column, names []string) error {
	for _, name := range names {
		if c.Index != unset {
			break
		}
		i, err := ch.find(c, name)
		if err != nil {
			return err
		}
		if !ch.taken(i) {
			c.Index = i
		}
	}
	return nil
}

func (ch *chooser) byOwnNames() error {
	for i := range ch.columns {
		if err := ch.tryNames(&ch.columns[i], ch.columns[i].Names); err != nil {
			return err
		}
	}
	return nil
}

func (ch *chooser) byPair() error {
	ids := ch.ids
	if len(ids) != 2 || ids[0].Index != unset && ids[1].Index != unset {
		return nil
	}
	for _, pairs := range [][][2]string{edgePairs, recordPairs} {
		var fitting [][2]string
		for _, pair := range pairs {
			a, b := indexOf(ch.names, pair[0]), indexOf(ch.names, pair[1])
			if a < 0 || b < 0 || ids[0].Index != unset && ids[0].Index != a || ids[1].Index != unset && ids[1].Index != b {
				continue
			}
			if a+b == 1 { // the names and the default positions agree
				fitting = [][2]string{pair}
				break
			}
			fitting = append(fitting, pair)
		}
		if len(fitting) > 1 {
			return fmt.Errorf("both %s and %s could be the ends of an edge; %s",
				strings.Join(fitting[0][:], "/"), strings.Join(fitting[1][:], "/"), ch.advice(ids...))
		}
		if len(fitting) == 1 {
			ch.Recognised, ch.WellKnown = true, true
			if err := ch.tryNames(ids[0], fitting[0][:1]); err != nil {
				return err
			}
			return ch.tryNames(ids[1], fitting[0][1:])
		}
	}
	return nil
}

func (ch *chooser) bySingleName() error {
	// A list of vertices is its first column, whatever the others are called.
	if len(ch.columns) == 1 && len(ch.names) > 0 && !isRowIndex(ch.names[0]) {
		return nil
	}
	for i := range ch.columns {
		var names []string
		switch c := &ch.columns[i]; {
		case c.Role == Number:
			names = numberNames
		case c.Role == ID && len(ch.ids) == 1:
			names = vertexNames
		}
		if err := ch.tryNames(&ch.columns[i], names); err != nil {
			return err
		}
	}
	return nil
}

func (ch *chooser) byPosition() error {
	for i := range ch.columns {
		c := &ch.columns[i]
		ch.guessed = ch.guessed || c.Index == unset && c.Role == ID
		if c.Index == unset && c.Role == Number {
			ch.guessedNumber = c
		}
		switch {
		case c.Index != unset:
		case ch.Width < len(ch.columns) && i >= ch.Width:
			return fmt.Errorf("the job needs %d columns; %s", len(ch.columns), ch.advice(c))
		case i == 0 && len(ch.names) > len(ch.columns) && isRowIndex(ch.names[0]):
			return fmt.Errorf("the first column has no name and may be a row index; %s", ch.advice(ch.ids...))
		case c.Role == ID && i < len(ch.names) && sameName(ch.names[i], "weight"):
			return fmt.Errorf("column %d is a weight, so it is unlikely to hold ids; %s", i+1, ch.advice(ch.ids...))
		case !ch.taken(i):
			ch.takeForPosition(c, i)
		case ch.Width == 2 && len(ch.columns) == 2:
			ch.takeForPosition(c, 1-i)
		default:
			return fmt.Errorf("column %d cannot serve twice; %s", i+1, ch.advice(c))
		}
	}
	return nil
}

func (ch *chooser) takeForPosition(c *Column, i int) {
	if c.Index = i; i < len(ch.names) && isFrameIndex(ch.names[i]) {
		ch.warn(c, "%s is read as data, but it is the index of a pandas frame", ch.quoted(i))
	}
}

// advice says what the file has, and how to choose among it.
func (ch *chooser) advice(columns ...*Column) string {
	const shown = 20
	has := fmt.Sprintf("the file has %d column(s) and no header", ch.Width)
	if ch.allNames != nil {
		var quoted []string
		for _, name := range ch.allNames[:min(shown, len(ch.allNames))] {
			quoted = append(quoted, Quote(name))
		}
		if len(ch.allNames) > shown {
			quoted = append(quoted, "...")
		}
		has = "the file's columns are " + strings.Join(quoted, ", ")
	}
	var flags, names []string
	for _, c := range columns {
		if c.Flag != "" && !slices.Contains(flags, c.Flag) {
			flags = append(flags, c.Flag)
		} else if c.Flag == "" && len(c.Names) > 0 {
			names = append(names, Quote(c.Names[0]))
		}
	}
	switch {
	case len(columns) == 1 && columns[0].Role == Cell:
		return has + "; --where takes columns only by name"
	case flags != nil:
		return fmt.Sprintf("%s; choose with %s, by name or by position from 1", has, strings.Join(flags, " and "))
	case names != nil:
		return fmt.Sprintf("%s; the job looks for %s", has, strings.Join(names, " and "))
	}
	return has
}
